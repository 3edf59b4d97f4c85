//! A built-in example to start from.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::project::is_project_file;
use crate::settings::{choice, settings};
use crate::{Error, Item, Job, Outcome, Result};

settings! {
    /// Which example is written.
    pub struct Settings {
        /// Which example [default: launch]
        example: Example = Example::Launch => choice("NAME", [
            ("launch", Example::Launch, "A 15.5 m hard-chine launch, from its chine lines"),
            ("fishing-boat", Example::FishingBoat, "A 12.6 m hard-chine fishing boat, from its chine lines"),
            ("skiff", Example::Skiff, "A 3.9 m plywood skiff, as a kit with frames"),
            ("kayak", Example::Kayak, "A 4.6 m decked plywood kayak, as a stitch-and-glue kit"),
            ("dinghy", Example::Dinghy, "A 3.3 m lapstrake dinghy, as planks and moulds"),
            ("yacht", Example::Yacht, "A 13 m round-bilge yacht, from a table of offsets with four typos"),
            ("cargo-ship", Example::CargoShip, "A 128 m Series 60 ship, from a table of offsets with four typos"),
        ]),
    }
}

/// A hull with its project file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Example {
    /// A hard-chine launch.
    Launch,
    /// A hard-chine fishing boat.
    FishingBoat,
    /// A round-bilge yacht.
    Yacht,
    /// A Series 60 ship.
    CargoShip,
    /// A plywood skiff.
    Skiff,
    /// A decked plywood kayak.
    Kayak,
    /// A lapstrake dinghy.
    Dinghy,
}

/// An example that has been queued.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Started {
    /// Its project file.
    pub project: PathBuf,
}

macro_rules! files {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../boats/", $name)))),*]
    };
}

/// Queues an example's files in a folder, where none of them may be already.
pub fn run(folder: &Path, settings: &Settings, job: &mut Job) -> Result<Started> {
    let files = match settings.example {
        Example::Launch => files!("launch.toml", "launch.genforh"),
        Example::FishingBoat => files!("fishing_boat.toml", "fishing_boat.genforh"),
        Example::Skiff => files!("skiff.toml", "skiff.csv"),
        Example::Kayak => files!("kayak.toml", "kayak.csv"),
        Example::Dinghy => files!("dinghy.toml", "dinghy.csv"),
        Example::Yacht => files!("yacht.toml", "yacht.csv"),
        Example::CargoShip => files!("cargo_ship.toml", "cargo_ship.csv"),
    };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    if entries.map(|entry| entry.path()).any(|path| is_project_file(&path)) {
        job.notes.warn("the folder holds a project already, so from now on name the project file and not the folder");
    }
    for (name, content) in files {
        let path = folder.join(name);
        if path.exists() {
            return Err(Error::new("it is there already, and may hold your work")
                .help("name another folder")
                .in_file(path));
        }
        job.write_bytes(&path, content.into())?;
    }
    Ok(Started { project: folder.join(files[0].0) })
}

impl Outcome for Started {
    fn json(&self) -> Value {
        json!({})
    }

    fn items(&self) -> Vec<Item> {
        let (project, out) = (self.project.display(), self.project.with_file_name("out"));
        vec![format!("Next: hullform build {project} -o {}", out.display()).into()]
    }
}
