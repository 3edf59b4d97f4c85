//! A picture of where the plates must be stretched or shrunk.

use glam::{DVec2, DVec3, dvec2};

use super::Plating;
use super::blank::Blank;
use crate::drawing::{Anchor, Drawing, Path, Text};
use crate::mesh::Mesh;
use crate::model::Colour;
use crate::planar::{rectangle, simplified};
use crate::shop::nest::page;
use crate::table::Cell;

/// The width of the picture, that of an A3 page.
const WIDTH: f64 = 0.42;
/// The height of the key at its foot.
const KEY: f64 = 0.028;
/// The strains, in per cent, at which the colour deepens. They are the same for every hull.
const LEVELS: [f64; 6] = [0.05, 0.1, 0.2, 0.5, 1.0, 2.0];
const UNSTRAINED: Colour = Colour(244, 244, 240);
/// The sign of a strain, its name and its deepest colour.
const KINDS: [(f64, &str, [f64; 3]); 2] =
    [(-1.0, "shrink", [20.0, 70.0, 170.0]), (1.0, "stretch", [190.0, 30.0, 20.0])];

/// A plate in its place on the hull.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Strained {
    /// Its triangles, facing outward.
    pub mesh: Mesh,
    /// The skin's normal at each vertex.
    pub normals: Vec<DVec3>,
    /// The strain at each vertex that is furthest from zero, as a fraction.
    pub strains: Vec<f64>,
    /// The ends of each edge of its rim.
    pub rim: Vec<[DVec3; 2]>,
}

impl Plating {
    /// Every plate on the hull, with the strain that forming puts into it.
    pub fn on_hull(&self) -> Vec<Strained> {
        let images = self
            .originals
            .iter()
            .filter(|_| self.is_mirrored)
            .map(|own| own.mirrored(self.centreplane));
        let strained = |Blank { patch, strains, rim, .. }: Blank| {
            let rim =
                rim.into_iter().map(|edge| edge.map(|end| patch.vertices[end].point)).collect();
            Some(Strained { mesh: patch.to_mesh()?, normals: patch.vertex_normals(), strains, rim })
        };
        self.originals.iter().cloned().chain(images).filter_map(strained).collect()
    }

    /// The flat plates of one side, reduced to a page, blue where forming must shrink them and red
    /// where it must stretch them.
    pub fn strain_map(&self) -> Drawing {
        let sizes: Vec<DVec2> =
            self.originals.iter().map(|blank| blank.region.size_at(0.0)).collect();
        let longest = sizes.iter().fold(f64::MIN_POSITIVE, |most, size| size.x.max(most));
        let (whole, corners) = page(&sizes, longest / 25.0);
        let scale = WIDTH / whole.max_element();
        let mut drawing =
            Drawing::new("Strain in forming the plates", dvec2(WIDTH, whole.y * scale + KEY));
        for (blank, corner) in self.originals.iter().zip(corners) {
            let shift = corner - blank.region.extremes()[0];
            draw(&mut drawing, blank, |place| (place + shift) * scale + DVec2::Y * KEY);
            let [least, most] = blank.strain_range.map(|strain| Cell::Number(100.0 * strain, 2));
            let mut text = Text::new(
                format!("{}: {least} to {most} %", blank.name),
                DVec2::ZERO,
                1.0,
                Anchor::Start,
            );
            let room = (blank.region.size_at(0.0).x + longest / 30.0) * scale;
            text.height = (room / text.width()).min(0.003).min(longest * scale / 60.0);
            text.position = corner * scale + DVec2::Y * (KEY - 1.4 * text.height);
            drawing.layer("TEXT").texts.push(text);
        }
        add_key(&mut drawing);
        drawing
    }
}

fn shade(deepest: [f64; 3], level: usize) -> Colour {
    let depth = (level + 1) as f64 / LEVELS.len() as f64;
    let [red, green, blue] = deepest.map(|part| (244.0 + (part - 244.0) * depth) as u8);
    Colour(red, green, blue)
}

/// One filled path for several rings, joined by bridges of no width so that holes stay holes.
fn filled(rings: &[Vec<DVec2>], colour: Colour) -> Option<Path> {
    let home = *rings.first()?.first()?;
    let mut path =
        Path::closed(rings.iter().flat_map(|ring| ring.iter().copied().chain([ring[0], home])));
    path.fill = Some(colour);
    Some(path)
}

fn draw(drawing: &mut Drawing, blank: &Blank, on_page: impl Fn(DVec2) -> DVec2) {
    let shown = |rings: &[Vec<DVec2>]| -> Vec<Vec<DVec2>> {
        rings
            .iter()
            .map(|ring| simplified(&ring.iter().copied().map(&on_page).collect::<Vec<_>>(), 2e-5))
            .collect()
    };
    let outlines = shown(&blank.region.rings);
    drawing.layer("STRAIN").paths.extend(filled(&outlines, UNSTRAINED));
    for (sign, _, deepest) in KINDS {
        let field: Vec<f64> = blank.strains.iter().map(|strain| 100.0 * sign * strain).collect();
        for (index, level) in LEVELS.into_iter().enumerate() {
            let rings = blank.patch.contours(&field, level, &blank.flat, &blank.rim);
            drawing.layer("STRAIN").paths.extend(filled(&shown(&rings), shade(deepest, index)));
        }
    }
    drawing.layer("OUTLINE").paths.extend(outlines.into_iter().map(Path::closed));
}

fn add_key(drawing: &mut Drawing) {
    let (cell, middle) = (dvec2(0.016, 0.006), dvec2(WIDTH / 2.0, 0.012));
    let at = |cells: f64, up: f64| middle + cell * dvec2(cells, up);
    drawing
        .layer("STRAIN")
        .paths
        .extend(filled(&[rectangle(at(-0.5, 0.0), at(0.5, 1.0))], UNSTRAINED));
    for (sign, name, deepest) in KINDS {
        for (index, level) in LEVELS.into_iter().enumerate() {
            let (from, to) = (sign * (index as f64 + 0.5), sign * (index as f64 + 1.5));
            drawing
                .layer("STRAIN")
                .paths
                .extend(filled(&[rectangle(at(from, 0.0), at(to, 1.0))], shade(deepest, index)));
            drawing.write(
                "TEXT",
                (sign * level).to_string(),
                at(from, -0.8),
                0.003,
                Anchor::Middle,
            );
        }
        drawing.write("TEXT", format!("{name} (%)"), at(sign * 7.6, 0.25), 0.003, Anchor::Middle);
    }
}
