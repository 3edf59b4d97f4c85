//! `hullform new`: a built-in example to start from.

use std::path::PathBuf;

use crate::failure::{Failure, Result};
use crate::job::Job;

/// Write an example hull and its project file, to build and then to change
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hullform new boat --example yacht\n  hullform build boat")]
pub(crate) struct Args {
    /// The folder to write to
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Which example
    #[arg(long, value_name = "NAME", default_value = "launch")]
    example: Example,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Example {
    /// A 15.5 m hard-chine launch, from its chine lines
    Launch,
    /// A 12.6 m hard-chine fishing boat, from its chine lines
    FishingBoat,
    /// A 13 m round-bilge yacht, from a table of offsets with four typos
    Yacht,
    /// A 128 m Series 60 ship, from a table of offsets with four typos
    CargoShip,
}

macro_rules! files {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../boats/", $name)))),*]
    };
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let files = match args.example {
        Example::Launch => files!("launch.toml", "launch.genforh"),
        Example::FishingBoat => files!("fishing_boat.toml", "fishing_boat.genforh"),
        Example::Yacht => files!("yacht.toml", "yacht.csv"),
        Example::CargoShip => files!("cargo_ship.toml", "cargo_ship.csv"),
    };
    for (name, content) in files {
        let path = args.folder.join(name);
        if path.exists() {
            return Err(Failure::new("it is there already, and may hold your work")
                .help("name another folder")
                .in_file(path));
        }
        job.write_bytes(&path, content.into())?;
    }
    job.say(format!(
        "Next: hullform build {} -o {}",
        args.folder.join(files[0].0).display(),
        args.folder.join("out").display()
    ));
    Ok(())
}
