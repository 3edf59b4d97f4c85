//! The parts of the window that need no display.

use std::path::PathBuf;
use std::sync::mpsc::channel;
use std::time::Duration;

use glam::{DVec3, Vec2, Vec3, Vec4Swizzles, dvec3, vec2};
use hullform_kernel::hull::Hull;
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Face, Surface};
use hullform_kernel::plan::Bow;

use super::controls::Controls;
use super::watch::{News, Source, Watcher};
use crate::render::Lens;
use crate::{Camera, Mode, Overlay, Scene, View};

fn trough(length: f64) -> Scene {
    let station = |x| Curve::arc(dvec3(x, 0.0, 1.0), DVec3::NEG_Z, DVec3::Y, 0.0, 1.5).unwrap();
    let mut model = Model::new();
    model.faces.push(Face::from(Surface::ruled(&station(0.0), &station(length)).unwrap()).into());
    Scene::new(&Hull::new(model, 0.0).unwrap(), Bow::PositiveX).unwrap()
}

fn controls(scene: &Scene) -> Controls {
    let view = View { camera: Camera::new(50.0, 20.0, false), ..View::default() };
    Controls::new(scene, view, vec2(800.0, 600.0)).unwrap()
}

fn pixel(controls: &Controls, point: Vec3) -> Vec2 {
    Lens::new(&controls.view.camera, controls.framing, controls.room).project(point).xy()
}

#[test]
fn the_hull_follows_the_mouse() {
    let (scene, bow) = (trough(8.0), Vec3::X / 2.0);
    let mut controls = controls(&scene);
    let start = pixel(&controls, bow);
    controls.zoom(3.0, start);
    controls.settle_pivot(&scene);
    assert!(pixel(&controls, bow).distance(start) < 0.01);
    controls.pan(vec2(30.0, -20.0));
    assert!(pixel(&controls, bow).distance(start + vec2(30.0, -20.0)) < 0.01);
    controls.press('f', &scene);
    assert!(pixel(&controls, bow).distance(start) < 0.01);
    controls.orbit(vec2(100.0, 0.0), &scene);
    assert!((start.x + 5.0..800.0).contains(&pixel(&controls, bow).x));
}

#[test]
fn keys_choose_modes_and_toggle_overlays() {
    let scene = trough(8.0);
    let mut controls = controls(&scene);
    "3sNsy".chars().for_each(|key| controls.press(key, &scene));
    assert_eq!((controls.view.mode, controls.view.camera), (Mode::Zebra, Camera::PROFILE));
    assert_eq!(Vec::from_iter(controls.view.overlays), [Overlay::Net]);
}

/// A file that holds the length of a trough.
struct LengthFile(PathBuf);

impl Source for LengthFile {
    fn files(&self) -> Vec<PathBuf> {
        vec![self.0.clone()]
    }

    fn load(&mut self) -> Result<Scene, String> {
        let text = std::fs::read_to_string(&self.0).map_err(|_| "missing")?;
        Ok(trough(text.parse().map_err(|_| "broken")?))
    }
}

#[test]
fn each_save_brings_a_scene_or_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let (file, spare) = (folder.path().join("length"), folder.path().join("spare"));
    std::fs::write(&file, "8").unwrap();
    let ((_open, views), (tell, told)) = (channel(), channel());
    let watcher = Watcher::new(LengthFile(file.clone()), View::default());
    std::thread::spawn(move || watcher.run(&views, |news| drop(tell.send(news))));
    let next = || loop {
        if let News::Loaded(outcome) = told.recv_timeout(Duration::from_secs(30)).unwrap() {
            return outcome.map(|scene| scene.size.round());
        }
    };
    let save = |text: &str| {
        std::fs::write(&spare, text).and_then(|()| std::fs::rename(&spare, &file)).unwrap()
    };
    save("1O");
    assert_eq!(next(), Err("broken".to_owned()));
    std::fs::remove_file(&file).unwrap();
    assert_eq!(next(), Err("missing".to_owned()));
    save("12");
    assert_eq!(next(), Ok(12.0));
    assert!(told.recv_timeout(Duration::from_millis(500)).is_err());
}
