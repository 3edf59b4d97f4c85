//! Makes the scene again, away from the window's thread, whenever its files are saved.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, SystemTime};

use crate::{Scene, View};

/// Files are polled by name: a spreadsheet saves by replacing its file, which ends a watch on the
/// file itself, and network drives send no events.
const POLL: Duration = Duration::from_millis(150);

/// Where a window's scene comes from.
pub trait Source: Send + 'static {
    /// The files that the scene was last made from.
    fn files(&self) -> Vec<PathBuf>;

    /// Makes the scene afresh. The error is shown to the user, over the last good scene.
    fn load(&mut self) -> Result<Scene, String>;
}

pub(super) enum News {
    Loading,
    Loaded(Result<Box<Scene>, String>),
}

/// When each file was last changed, and its length; `None` while it is missing.
type Stamps = Vec<Option<(Option<SystemTime>, u64)>>;

fn stamps(files: &[PathBuf]) -> Stamps {
    files
        .iter()
        .map(|file| file.metadata().ok().map(|about| (about.modified().ok(), about.len())))
        .collect()
}

pub(super) struct Watcher<S> {
    source: S,
    /// What the window shows, so that a new scene can be made ready for it.
    view: View,
    files: Vec<PathBuf>,
    /// The files as they were when the scene was last made.
    loaded: Stamps,
}

impl<S: Source> Watcher<S> {
    pub(super) fn new(source: S, view: View) -> Self {
        let files = source.files();
        Self { loaded: stamps(&files), files, source, view }
    }

    /// Runs until `views`, which brings each change of mode or overlay, is closed.
    pub(super) fn run(mut self, views: &Receiver<View>, tell: impl Fn(News)) {
        let mut seen = self.loaded.clone();
        loop {
            match views.recv_timeout(POLL) {
                Ok(view) => self.view = view,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    let before = std::mem::replace(&mut seen, stamps(&self.files));
                    // A file that changed since the last look may still be being written.
                    if seen != self.loaded && seen == before {
                        self.loaded = before;
                        tell(News::Loading);
                        tell(self.reload());
                    }
                }
            }
        }
    }

    fn reload(&mut self) -> News {
        let scene = self.source.load().inspect(|scene| scene.prepare(&self.view));
        if self.source.files() != self.files {
            self.files = self.source.files();
            self.loaded = stamps(&self.files);
        }
        News::Loaded(scene.map(Box::new))
    }
}
