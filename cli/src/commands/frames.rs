//! `hullform frames`: whole frames and moulds, inside the plating.

use std::path::{Path, PathBuf};

use glam::DVec2;
use hullform_kernel::shop::{self, Datums, Frame, FrameOptions, Part};
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use super::plates::{Cutting, DatumFlags, explained, size};
use crate::failure::{Failure, Result};
use crate::flags::{Input, values};
use crate::job::Job;
use crate::subject::Subject;

/// Make whole frames or moulds to cut, inside the plating and marked with their bevels
///
/// Each is drawn 1:1 as seen from aft, and closed by a deck line if the hull is open.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullform frames boat.csv --x 0.6:4.2:0.6 --plating 9mm --ring 70mm --keel-notch 60x20mm -o frames.dxf"
)]
pub(crate) struct Args {
    /// A file to write, and more if repeated: .dxf, .svg, .pdf, or .csv for the outlines' coordinates
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub(crate) struct Settings {
    #[command(flatten)]
    datums: DatumFlags,
    #[command(flatten)]
    shape: Shape,
    /// The hull is drawn to the inside of its plating, so that none is deducted
    #[arg(long, help_heading = "Frames")]
    moulded: bool,
    #[command(flatten)]
    cutting: Cutting,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Frames")]
pub(super) struct Shape {
    /// Set the frames this far inside the hull's surface, measured along its normal
    #[arg(long, value_name = "LENGTH", value_parser = values::length)]
    plating: Option<f64>,
    /// Crown the deck line by this share of its breadth, as in 0.02 or 1/50
    #[arg(long, value_name = "RATIO", value_parser = ratio)]
    camber: Option<f64>,
    /// Make each frame a ring of this width, not solid
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length)]
    ring: Option<f64>,
    /// Notch for a keel of this width and depth, as in 60x20mm
    #[arg(long, value_name = "WxD", value_parser = size)]
    keel_notch: Option<DVec2>,
    /// Notch for a log against the side, above each chine
    #[arg(long, value_name = "WxD", value_parser = size)]
    chine_notch: Option<DVec2>,
    /// Notch for a clamp against the side, below each sheer
    #[arg(long, value_name = "WxD", value_parser = size)]
    sheer_notch: Option<DVec2>,
    /// Notch for this many stringers a side, evenly spaced round the girth
    #[arg(long, value_name = "N", value_parser = values::count, requires = "stringer_notch")]
    stringers: Option<usize>,
    /// The width and depth of each stringer
    #[arg(long, value_name = "WxD", value_parser = size, requires = "stringers")]
    stringer_notch: Option<DVec2>,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    args.settings.cutting.check_outputs(&args.output)?;
    let subject = Subject::load(&args.input, job)?;
    let parts = args.settings.parts(&subject, job)?;
    if parts.is_empty() {
        let bounds = subject.hull(job)?.bounds();
        let extent = format!("it spans x {:.3} to {:.3} m", bounds.min.x, bounds.max.x);
        return Err(Failure::new("none of the stations encloses any of the hull")
            .help(extent)
            .in_file(&subject.path));
    }
    args.settings.cut(&subject, &parts, &args.output, job)
}

pub(crate) fn build(
    subject: &Subject,
    settings: &Settings,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    let parts = settings.parts(subject, job)?;
    if parts.is_empty() {
        Ok(())
    } else {
        settings.cut(subject, &parts, &Cutting::all_outputs(folder, "frames"), job)
    }
}

impl Settings {
    fn parts(&self, subject: &Subject, job: &mut Job) -> Result<Vec<Part>> {
        let datums = self.datums.of(subject, job)?;
        if self.moulded && self.shape.plating.is_some() {
            job.notes.add(
                "the hull is moulded, so the frames lie on its surface and no plating is deducted",
            );
            return Shape { plating: None, ..self.shape }.make(subject, datums, 0.0, job);
        }
        // A project's frames must fit its plates.
        let plates: super::plates::Settings =
            crate::project::settings(job.project(), "plates", None)?;
        let plating = if self.moulded { 0.0 } else { plates.plating() };
        if plating > 0.0 && self.shape.plating.is_none() {
            job.notes.add(format!(
                "the frames lie inside the project's plates, which are {:.1} mm thick",
                plating * 1e3
            ));
        }
        self.shape.make(subject, datums, plating, job)
    }

    fn cut(
        &self,
        subject: &Subject,
        parts: &[Part],
        outputs: &[PathBuf],
        job: &mut Job,
    ) -> Result<()> {
        self.cutting.cut(parts, &format!("{}: frames", subject.name()), 0.0, outputs, job)
    }
}

impl Shape {
    pub(super) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// Makes and reports the frames, inside `plating` unless the flags give another.
    pub(super) fn make(
        &self,
        subject: &Subject,
        datums: Datums,
        plating: f64,
        job: &mut Job,
    ) -> Result<Vec<Part>> {
        let mut options = FrameOptions::default();
        options.tolerance = subject.tolerance;
        options.datums = datums;
        options.plating = self.plating.unwrap_or(plating);
        options.camber = self.camber.unwrap_or(0.0);
        options.ring = self.ring;
        options.notches.keel = self.keel_notch;
        options.notches.chine = self.chine_notch;
        options.notches.sheer = self.sheer_notch;
        options.notches.stringers = self.stringers.zip(self.stringer_notch);
        let frames = shop::frames(subject.hull(job)?, &options, &mut job.notes);
        let frames = frames.map_err(|error| explained(error).in_file(&subject.path))?;
        report(&frames, job);
        Ok(frames.into_iter().flat_map(|frame| frame.parts).collect())
    }
}

fn report(frames: &[Frame], job: &mut Job) {
    let headings =
        ["x (m)", "parts", "breadth (m)", "height (m)", "area (m²)", "greatest bevel (deg)"];
    let (mut table, mut rows) = (Table::new("Frames", headings), Vec::new());
    for frame in frames {
        let corners = || frame.parts.iter().flat_map(Part::outline).copied();
        let size = corners().fold(DVec2::MIN, DVec2::max) - corners().fold(DVec2::MAX, DVec2::min);
        let (area, count) = (frame.parts.iter().map(Part::area).sum::<f64>(), frame.parts.len());
        let values = [
            (frame.x, 3),
            (count as f64, 0),
            (size.x, 3),
            (size.y, 3),
            (area, 3),
            (frame.max_bevel, 1),
        ];
        table.rows.push(values.map(|(value, decimals)| Cell::Number(value, decimals)).into());
        rows.push(json!({ "x": frame.x, "max_bevel": frame.max_bevel, "parts": count, "breadth": size.x, "height": size.y, "area": area }));
    }
    if !frames.is_empty() {
        job.show(table);
    }
    job.report(json!({ "frames": rows }));
}

fn ratio(text: &str) -> std::result::Result<f64, String> {
    let (above, below) = text.split_once(['/', ':']).unwrap_or((text, "1"));
    let ratio = values::number(above)? / values::positive_number(below)?;
    if (0.0..=0.5).contains(&ratio) {
        Ok(ratio)
    } else {
        Err("it must be from 0 to 1/2 of the breadth, as in 1/50".to_owned())
    }
}
