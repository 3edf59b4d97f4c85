//! Which flags a command's help shows, and which come first. A hidden flag is still taken.

use clap::{Arg, Command};

const FOR_SURFACES: &[&str] = &["max-rows", "separate-faces", "ascii"];
const FOR_CAD: &[&str] = &["max-rows", "separate-faces", "ascii", "free-form"];
/// Chine lines have no layers or faces, and are a half hull.
const FOR_CAD_INPUT: &[&str] = &["layer", "exclude-layer", "patch-lost-faces", "whole"];

/// The flags of shared groups that do nothing for a command.
fn idle(command: &str) -> Vec<&'static str> {
    match command {
        "sections" => [FOR_SURFACES, &["baseline"]].concat(),
        "curve" => FOR_SURFACES.into(),
        "offsets" => [FOR_CAD, &["dxf-version", "rhino-version", "baseline"]].concat(),
        "develop" => FOR_CAD_INPUT.into(),
        "convert" => vec!["baseline"],
        "plates" | "frames" | "lines" => FOR_CAD.into(),
        "info" | "view" => vec!["tolerance"],
        "hydro" | "stability" => [FOR_CAD, &["tolerance"]].concat(),
        _ => Vec::new(),
    }
}

/// For a command with many flags of its own, those that most runs use.
fn common(command: &str) -> Option<&'static str> {
    Some(match command {
        "curve" => "method at knuckle max-deviation parametric units",
        "fair" => "corrected keep smoothing open-ends mirror",
        "develop" => "table fair adjust transom min-radius mirror",
        "plates" => "thickness material moulded sheet joint kerf strakes with-frames tile",
        "frames" => "x mid-stations frame-spacing plating ring strongback sheet kerf tile",
        "lines" => "draft station-spaces paper drawing-scale title",
        "view" => "mode show camera size",
        _ => return None,
    })
}

/// Hides the flags that do not apply, and moves the common ones to the top.
pub(crate) fn arranged(command: Command) -> Command {
    let (idle, common) = (idle(command.get_name()), common(command.get_name()));
    command.mut_args(|flag: Arg| {
        let Some(name) = flag.get_long().filter(|&name| name != "output") else { return flag };
        if idle.contains(&name) {
            return flag.hide(true);
        }
        match common.map(|names| names.split(' ').position(|own| own == name)) {
            Some(Some(place)) => flag.help_heading(None).display_order(place + 1),
            Some(None) if flag.get_help_heading().is_none() => flag.help_heading("More options"),
            _ => flag,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_common_flag_is_one_that_its_command_shows() {
        for command in crate::commands::all().get_subcommands() {
            for name in common(command.get_name()).iter().flat_map(|names| names.split(' ')) {
                let is_it = |flag: &Arg| flag.get_long() == Some(name) && !flag.is_hide_set();
                assert!(command.get_arguments().any(is_it), "{} --{name}", command.get_name());
            }
        }
    }
}
