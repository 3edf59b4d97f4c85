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

/// Runs until `views`, which brings each change of mode or overlay, is closed.
pub(super) fn watch(
    mut source: impl Source,
    mut view: View,
    views: &Receiver<View>,
    tell: impl Fn(News),
) {
    let mut files = source.files();
    let mut loaded = stamps(&files);
    let mut seen = loaded.clone();
    loop {
        match views.recv_timeout(POLL) {
            Ok(chosen) => {
                view = chosen;
                continue;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let before = std::mem::replace(&mut seen, stamps(&files));
        // A file that changed since the last look may still be being written.
        if seen != loaded && seen == before {
            tell(News::Loading);
            loaded.clone_from(&seen);
            tell(News::Loaded(source.load().inspect(|scene| scene.prepare(&view)).map(Box::new)));
            if source.files() != files {
                files = source.files();
                loaded = stamps(&files);
            }
        }
    }
}
