//! The commands, with their help and examples. Their flags are the settings of their steps.

use clap::{Arg, ArgAction, Command, value_parser};
use hullform_workflow::{
    Input, Settings, build, convert, curve, develop, fair, frames, hydro, integrate, lines, new,
    offsets, plates, sections, stability, view,
};

use crate::flags::{self, path};
use crate::help;

const CUT_FILES: &str = "A file to write, and more if repeated: .dxf, .svg, .pdf, or .csv for the outlines' coordinates";

/// The one command that is to be given its flags, or else all. Making them all takes a millisecond.
#[derive(Clone, Copy)]
struct Wanted<'a>(Option<&'a str>);

pub(crate) fn all() -> Command {
    tree(Wanted(None))
}

/// As much of [`all`] as a command line needs, given its first word after the program's name.
pub(crate) fn starting_with(word: Option<&str>) -> Command {
    tree(Wanted(word.filter(|&word| word != "help" && !word.starts_with('-'))))
}

fn tree(wanted: Wanted) -> Command {
    let printing = |name: &'static str, help: &'static str| {
        let flag = Arg::new(name).long(name).help(help).help_heading("Printing");
        flag.action(ArgAction::SetTrue).global(true)
    };
    Command::new("hullform")
        .bin_name("hullform")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A mould loft in one program: from a CAD export or a table of offsets to fair curves and surfaces, cutting templates, a lines plan and hydrostatics")
        .args_override_self(true)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(printing("json", "Print the results as JSON, in metres"))
        .arg(printing("quiet", "Print no notes, progress or list of files").short('q'))
        .arg(printing("verbose", "Print every note, and each file on a line of its own").short('v').conflicts_with("quiet"))
        .subcommands(geometry(wanted).into_iter().chain(drawings_and_figures(wanted)).map(help::arranged))
}

fn geometry(wanted: Wanted) -> [Command; 9] {
    [
        wanted.on_hull::<build::Settings>(
            command(
                "build",
                "Write surfaces, sections, offsets, a lines plan, hydrostatics, templates and a report to one folder\n\n\
                 Each step takes its settings from the project file's table of the same name.",
                &["build boat/launch.toml -o out"],
            ),
            output("The folder to write to").value_name("DIR").default_value("out"),
        ),
        wanted.with::<new::Settings>(
            command(
                "new",
                "Write an example hull and its project file, to build and then to change",
                &["new boat --example yacht", "build boat"],
            )
            .arg(path("path", "DIR", "The folder to write to").required(true)),
        ),
        wanted.with::<Input>(command(
            "info",
            "Show what a file holds, how it was understood, and anything about it that looks wrong",
            &["info hull.igs --exclude-layer Deck"],
        )),
        wanted.on_hull::<convert::Settings>(
            command(
                "convert",
                "Write a hull in another format, in the same place and with the same names and layers",
                &["convert hull.igs --close --tolerance 1mm -o hull.stl"],
            ),
            output("The file to write; its extension picks the format").required(true),
        ),
        wanted.on_hull::<sections::Settings>(
            command(
                "sections",
                "Cut stations, waterlines, buttocks and diagonals, as fair B-splines in place in 3D\n\n\
                 With no planes named, it cuts 21 stations and about ten waterlines and five buttocks.",
                &["sections hull.igs --mid-stations 21 --z 0.5:3:0.5 --tolerance 1mm -o lines.dxf"],
            ),
            output("The file to write: .3dm, .igs, .dxf, .step or .obj"),
        ),
        wanted.on_hull::<offsets::Settings>(
            command(
                "offsets",
                "Take a table of offsets off a hull: half-breadths, buttock heights, keel, knuckles and sheer\n\n\
                 `hullform fair` reads the table back.",
                &["offsets hull.igs --stations 11 --eighths --plating 3/4in -o offsets.csv"],
            ),
            output("The file to write: .csv or .tsv"),
        ),
        wanted.with::<curve::Settings>(
            command(
                "curve",
                "Fair or interpolate a line, find its typos, and judge it by its curvature",
                &[
                    "curve waterline.csv -o waterline.svg",
                    "curve points.csv --method interpolate --start second=2 --end slope=2 --at 0:6:0.5",
                    "curve lines.igs --max-deviation 3mm -o faired.igs",
                ],
            )
            .arg(path("path", "POINTS", "A table of x, y (and z, with --parametric), or a CAD file of curves").required(true))
            .arg(outputs("A plot (.svg, .pdf), the curve (.3dm, .igs, .dxf, .step) or its values (.csv); repeat it for several")),
        ),
        wanted.on_hull::<fair::Settings>(
            command(
                "fair",
                "Fit one fair surface to a table of offsets, section curves or a mesh, and find the typos\n\n\
                 If there are suspects, the corrected table is written beside the surface.",
                &["fair offsets.csv -o hull.igs", "fair bow.csv --method nubs --degree 2 --net 4x4 --at 4.2,0.7"],
            ),
            output("The file to write the surfaces to: .3dm, .igs, .step, .obj or .stl"),
        ),
        wanted.on_hull::<develop::Settings>(
            command(
                "develop",
                "Make developable panels between chine lines, and report their warp and tightest bend",
                &["develop launch.genforh -o panels.igs --table offsets.csv"],
            ),
            output("The file to write the panels to: .3dm, .igs, .step, .obj or .stl"),
        ),
    ]
}

fn drawings_and_figures(wanted: Wanted) -> [Command; 9] {
    [
        wanted.on_hull::<plates::Settings>(
            command(
                "plates",
                "Flatten the skin into plates to cut, and say whether each can be bent into place\n\n\
                 Each face becomes a plate for each side, drawn 1:1 with its inside face up. \
                 Developable faces unroll exactly; others are flattened at least strain.",
                &[
                    "plates boat.csv --thickness 6mm --sheet 2440x1220mm --joint scarf --with-frames -o kit.dxf",
                    "plates yacht.igs --strakes 8 --material aluminium --strain-map strain.svg -o plates.dxf",
                ],
            ),
            outputs(CUT_FILES),
        ),
        wanted.on_hull::<frames::Settings>(
            command(
                "frames",
                "Make whole frames or moulds to cut, inside the plating and marked with their bevels\n\n\
                 Each is drawn 1:1 as seen from aft, and closed by a deck line if the hull is open.",
                &[
                    "frames boat.csv --x 0.6:4.2:0.6 --plating 9mm --ring 70mm --keel-notch 60x20mm -o frames.dxf",
                ],
            ),
            outputs(CUT_FILES),
        ),
        wanted.on_hull::<lines::Settings>(
            command(
                "lines",
                "Draw the lines plan: profile, half-breadth plan and body plan, with the principal dimensions",
                &["lines hull.igs --draft 1.2 --station-spaces 20 --paper A1 -o lines.pdf"],
            ),
            outputs("The file to write: .svg, .pdf, .dxf or .3dm; repeat it for several"),
        ),
        wanted.on_hull::<hydro::Settings>(
            command(
                "hydro",
                "Displacement, centres, metacentres and coefficients at a list of drafts or displacements",
                &[
                    "hydro hull.igs --draft 1:6:0.5 -o curves.pdf",
                    "hydro hull.igs --displacement 8600 --cog 70.3,0,7.5",
                ],
            ),
            output("The file to write: .csv for the table, .svg or .pdf for the sheet of curves"),
        ),
        wanted.on_hull::<stability::Settings>(
            command(
                "stability",
                "Righting levers (GZ and KN) against heel, with GM, the greatest lever and the areas under the curve",
                &["stability hull.igs --displacement 8600 --cog 70.3,0,7.5 -o gz.svg"],
            ),
            output("The file to write: .csv for the levers, .svg or .pdf for their curves"),
        ),
        wanted.with::<integrate::Settings>(command(
            "integrate",
            "Integrate a table's second column over its first, or a formula over a range, region or surface",
            &[
                "integrate waterline.csv --rule simpson",
                "integrate --function '4*x*cos(x+2)' --from 0 --to 50 --max-error 1e-6",
                "integrate --function 'x*exp(x+y)' --from 0 --to 1 --inner-from x --inner-to '2*x'",
                "integrate --flux '0; y; 0' --over hull.igs",
            ],
        )),
        wanted.on_hull::<view::Settings>(
            command(
                "view",
                "Look at the hull in a window that follows its file, or make a picture of it\n\n\
                 In the window, H shows the keys. No graphics card is needed, and with -o no display.",
                &[
                    "view offsets.csv --mode zebra --show offsets",
                    "view hull.igs --mode gaussian --camera quarter -o hull.png",
                ],
            ),
            output("Write a .png, and open no window"),
        ),
        command(
            "formats",
            "List the file formats, and what is read from and written to each",
            &["formats --json"],
        ),
        command(
            "completions",
            "Print a script that completes hullform's commands and flags in a shell",
            &["completions bash -o ~/.local/share/bash-completion/completions/hullform"],
        )
        .arg(
            Arg::new("shell")
                .value_name("SHELL")
                .help("The shell")
                .required(true)
                .value_parser(value_parser!(clap_complete::Shell)),
        )
        .arg(output("The file to write [default: standard output]")),
    ]
}

/// A second paragraph of `about` goes below the flags, with the examples.
fn command(name: &'static str, about: &'static str, examples: &[&str]) -> Command {
    let title = if examples.len() > 1 { "Examples:" } else { "Example:" };
    let examples = [&[title], examples].concat().join("\n  hullform ");
    match about.split_once("\n\n") {
        Some((summary, more)) => {
            Command::new(name).about(summary).after_help(format!("{more}\n\n{examples}"))
        }
        None => Command::new(name).about(about).after_help(examples),
    }
}

impl Wanted<'_> {
    fn with<S: Settings + 'static>(self, command: Command) -> Command {
        let is_wanted = self.0.is_none_or(|name| name == command.get_name());
        if is_wanted { flags::add::<S>(command) } else { command }
    }

    /// A command that reads a hull.
    fn on_hull<S: Settings + 'static>(self, command: Command, output: Arg) -> Command {
        self.with::<Input>(self.with::<S>(command.arg(output)))
    }
}

fn output(help: &'static str) -> Arg {
    path("output", "OUT", help).short('o').long("output").display_order(0)
}

fn outputs(help: &'static str) -> Arg {
    output(help).action(ArgAction::Append)
}
