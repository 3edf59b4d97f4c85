//! A window that shows a scene, and follows its files.

mod captions;
mod controls;
#[cfg(test)]
mod tests;
mod watch;

use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use glam::{Vec2, vec2};
use hullform_kernel::Notes;
use softbuffer::{Context, Surface};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::{Key, ModifiersState, NamedKey};
use winit::window::{Window, WindowId};

use self::captions::Captions;
use self::controls::Controls;
pub use self::watch::Source;
use self::watch::{News, Watcher};
use crate::picture::{LONGEST_SIDE, Picture};
use crate::render::PAPER;
use crate::{Quality, Scene, View, ViewError};

/// How long the view must be still before it is drawn finely.
const REST: Duration = Duration::from_millis(150);
/// The drag, in pixels, that an arrow key stands for.
const ARROW_STEP: f32 = 20.0;

/// Shows a scene in a window until the user closes it, and makes the scene again from `source`
/// whenever one of its files is saved.
///
/// It must be called on the program's main thread, and only once.
pub fn open_window(
    title: &str,
    scene: Scene,
    view: View,
    size: [u32; 2],
    source: impl Source,
) -> Result<(), ViewError> {
    view.check()?;
    let room = Picture::new(size, PAPER)?.extent();
    let events = EventLoop::with_user_event().build().map_err(|error| match error {
        winit::error::EventLoopError::RecreationAttempt => failed(error),
        _ => ViewError::NoDisplay,
    })?;
    let (proxy, (views, chosen)) = (events.create_proxy(), channel());
    let watcher = Watcher::new(source, view.clone());
    // News for a window that has closed is dropped.
    std::thread::spawn(move || watcher.run(&chosen, |news| drop(proxy.send_event(news))));
    let mut viewer = Viewer {
        title: title.to_owned(),
        controls: Controls::new(&scene, view, room)?,
        scene,
        views,
        surface: None,
        cursor: Vec2::ZERO,
        held: None,
        modifiers: ModifiersState::empty(),
        refine_at: None,
        is_loading: false,
        complaint: None,
        outcome: Ok(()),
    };
    events.run_app(&mut viewer).map_err(failed)?;
    viewer.outcome
}

fn failed(error: impl std::fmt::Display) -> ViewError {
    ViewError::Window(error.to_string())
}

struct Viewer {
    title: String,
    scene: Scene,
    controls: Controls,
    views: Sender<View>,
    surface: Option<Surface<Rc<Window>, Rc<Window>>>,
    cursor: Vec2,
    held: Option<MouseButton>,
    modifiers: ModifiersState,
    /// Until this time, the view counts as moving.
    refine_at: Option<Instant>,
    is_loading: bool,
    /// Why the files, as they now are, make no scene.
    complaint: Option<String>,
    outcome: Result<(), ViewError>,
}

impl Viewer {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<(), ViewError> {
        let size = LogicalSize::new(self.controls.room.x, self.controls.room.y);
        let attributes = Window::default_attributes().with_title(&self.title).with_inner_size(size);
        let window = Rc::new(events.create_window(attributes).map_err(failed)?);
        let context = Context::new(window.clone()).map_err(failed)?;
        self.surface = Some(Surface::new(&context, window).map_err(failed)?);
        self.changed();
        Ok(())
    }

    fn draw(&mut self) -> Result<(), ViewError> {
        let Some(surface) = &mut self.surface else { return Ok(()) };
        let size =
            <[u32; 2]>::from(surface.window().inner_size()).map(|side| side.min(LONGEST_SIDE));
        let [Some(width), Some(height)] = size.map(NonZeroU32::new) else { return Ok(()) };
        let Controls { view, framing, shows_help, room, .. } = &mut self.controls;
        view.quality = if self.refine_at.is_some() { Quality::Draft } else { Quality::Fine };
        let mut notes = Notes::new();
        self.scene.note_shortfalls(view, &mut notes);
        let mut picture = self.scene.render_framed(view, *framing, size).or_else(|error| {
            notes.skipped(format!("the overlays cannot be drawn: {error}"));
            self.scene.render_framed(
                &View { overlays: Default::default(), ..view.clone() },
                *framing,
                size,
            )
        })?;
        *room = picture.extent();
        let mut captions = Captions::new(&mut picture);
        self.complaint.iter().for_each(|complaint| captions.error(complaint));
        captions.status(view, self.is_loading, &notes.lines());
        if *shows_help {
            captions.help(view);
        }
        surface.resize(width, height).map_err(failed)?;
        let mut buffer = surface.buffer_mut().map_err(failed)?;
        buffer.copy_from_slice(&picture.pixels);
        buffer.present().map_err(failed)
    }

    fn redraw(&self) {
        self.surface.iter().for_each(|surface| surface.window().request_redraw());
    }

    /// Draws a draft at once, and a fine picture when the view has come to rest.
    fn changed(&mut self) {
        self.refine_at = Some(Instant::now() + REST);
        self.redraw();
    }

    fn drag(&mut self, by: Vec2, pans: bool) {
        if pans || self.modifiers.shift_key() {
            self.controls.pan(by)
        } else {
            self.controls.orbit(by, &self.scene)
        }
    }

    fn press(&mut self, key: &Key, events: &ActiveEventLoop) {
        let arrow = match key {
            Key::Named(NamedKey::ArrowLeft) => Vec2::NEG_X,
            Key::Named(NamedKey::ArrowRight) => Vec2::X,
            Key::Named(NamedKey::ArrowUp) => Vec2::NEG_Y,
            Key::Named(NamedKey::ArrowDown) => Vec2::Y,
            Key::Named(NamedKey::Escape) => return events.exit(),
            Key::Named(NamedKey::F1) => return self.controls.press('h', &self.scene),
            Key::Character(letters) => {
                letters.chars().for_each(|letter| self.controls.press(letter, &self.scene));
                // With the watcher gone, the scene simply stays as it is.
                self.views.send(self.controls.view.clone()).ok();
                return;
            }
            _ => return,
        };
        self.controls.settle_pivot(&self.scene);
        self.drag(arrow * ARROW_STEP, false);
    }

    fn stop_on_error(&mut self, outcome: Result<(), ViewError>, events: &ActiveEventLoop) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler<News> for Viewer {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.stop_on_error(outcome, events);
    }

    fn user_event(&mut self, _: &ActiveEventLoop, news: News) {
        self.is_loading = matches!(news, News::Loading);
        match news {
            News::Loading => {}
            News::Loaded(Ok(scene)) => (self.scene, self.complaint) = (*scene, None),
            News::Loaded(Err(complaint)) => self.complaint = Some(complaint),
        }
        self.changed();
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return events.exit(),
            WindowEvent::RedrawRequested if !events.exiting() => {
                let outcome = self.draw();
                return self.stop_on_error(outcome, events);
            }
            WindowEvent::ModifiersChanged(modifiers) => return self.modifiers = modifiers.state(),
            WindowEvent::MouseInput { state, button, .. } => {
                self.held = state.is_pressed().then_some(button);
                return self.controls.settle_pivot(&self.scene);
            }
            WindowEvent::CursorMoved { position, .. } => {
                let from =
                    std::mem::replace(&mut self.cursor, vec2(position.x as f32, position.y as f32));
                let Some(button) = self.held else { return };
                self.drag(self.cursor - from, button != MouseButton::Left);
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 50.0,
                };
                self.controls.zoom(1.2_f64.powf(notches), self.cursor);
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state, .. },
                is_synthetic: false,
                ..
            } if state.is_pressed() => self.press(&logical_key, events),
            WindowEvent::Resized(_) => {}
            _ => return,
        }
        self.changed();
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        // A fine picture takes too long to start while the hull is still held.
        if self.refine_at.take_if(|time| self.held.is_none() && *time <= Instant::now()).is_some() {
            self.redraw();
        }
        let wake = self.refine_at.filter(|_| self.held.is_none());
        events.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}
