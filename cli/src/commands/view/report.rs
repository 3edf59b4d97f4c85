//! `report.html`: what the other steps of `hullform build` have said, with pictures of the hull.

use std::path::Path;

use hullform_io::{Document, WriteOptions};
use hullform_kernel::Notes;
use hullform_kernel::drawing::Drawing;
use hullform_viewer::{Camera, Mode, Overlay, Report, Scene, View};
use serde_json::Value;

use super::offsets;
use crate::commands::lines::Afloat;
use crate::failure::Result;
use crate::flags::values;
use crate::job::{Item, Job};
use crate::subject::Subject;

/// The title of the table that the lines plan shows, and that the report opens with.
const DIMENSIONS: &str = "Principal dimensions";
/// The steps whose long tables are for looking things up in, and so come last.
const APPENDICES: [&str; 2] = ["Sections", "Offsets"];
/// The pixels of a picture across the page, and of one across half of it.
const WIDE: [u32; 2] = [1400, 400];
const SMALL: [u32; 2] = [760, 340];

/// Queues the report. It comes last, as it tells of all that the job has done.
pub(crate) fn build(subject: &Subject, folder: &Path, job: &mut Job) -> Result<()> {
    let file = subject.path.file_name().unwrap_or_default().to_string_lossy();
    let origin =
        format!("From {file} ({}), by hullform {}", subject.format, env!("CARGO_PKG_VERSION"));
    let mut report = Report::new(&subject.name(), &origin);
    let mut scene = super::scene(subject, afloat(job), true, job)?;
    let suspects = offsets::reported(subject, job);
    offsets::mark(&mut scene, subject, &suspects);
    scene.note_shortfalls(&view(Mode::Zebra, Camera::BOW, &[]), &mut job.notes);
    let portrait = scene.render(&view(Mode::Shaded, Camera::ABOVE, &[Overlay::Waterline]), WIDE)?;
    report.pictures(&[(&portrait, "With bottom paint up to the design waterline")])?;

    let is_dimensions =
        |item: &&Item| matches!(item, Item::Table(table) if table.title == DIMENSIONS);
    if let Some(Item::Table(table)) = job.items.iter().find(is_dimensions) {
        let mut table = table.clone();
        report.heading(&std::mem::take(&mut table.title));
        report.table(&table);
    }
    if !job.notes.is_empty() {
        report.heading("Notes");
        report.list(&job.notes.lines());
    }
    report.heading("Surface");
    studies(&scene, &mut report)?;
    if !suspects.is_empty() {
        let picture =
            scene.render(&view(Mode::Shaded, Camera::PROFILE, &[Overlay::Offsets]), WIDE)?;
        report.pictures(&[(
            &picture,
            "The offsets, with each suspect ringed: its value as given, and as suggested",
        )])?;
    }
    let mut steps: Vec<&[Item]> =
        job.items.chunk_by(|_, next| !matches!(next, Item::Heading(_))).collect();
    steps.sort_by_key(
        |step| matches!(&step[0], Item::Heading(heading) if APPENDICES.contains(&heading.as_str())),
    );
    for item in steps.into_iter().flatten().filter(|item| !is_dimensions(item)) {
        match item {
            Item::Heading(heading) => report.heading(heading),
            Item::Line(line) => report.paragraph(line),
            Item::Table(table) => report.table(table),
            Item::Figure(drawing) => report.drawing(&svg(drawing, job)?),
        }
    }
    report.heading("Files");
    report.links(job.files().filter_map(|file| file.strip_prefix(folder).ok()));
    job.write_bytes(&folder.join("report.html"), report.to_html().into_bytes())
}

/// The bow and the draft that the lines plan was drawn with, if there is one.
fn afloat(job: &Job) -> Afloat {
    let value = |key: &str| job.json.get("lines").and_then(|lines| lines.get(key));
    let bow = value("bow").and_then(Value::as_str).and_then(|bow| values::bow(bow).ok());
    Afloat { bow, draft: value("draft").and_then(Value::as_f64) }
}

/// Four small pictures by which to judge the surface.
fn studies(scene: &Scene, report: &mut Report) -> Result<()> {
    let studies = [
        (
            view(Mode::Shaded, Camera::QUARTER, &[Overlay::Sections]),
            "Stations, waterlines and buttocks",
        ),
        (
            view(Mode::Zebra, Camera::BOW, &[]),
            "Reflected stripes, which kink where the surface is unfair",
        ),
        (
            view(Mode::Mean, Camera::QUARTER, &[]),
            "Mean curvature, in which bumps and hollows are patches",
        ),
        (
            view(Mode::Gaussian, Camera::BOW, &[]),
            "Gaussian curvature, which is zero where flat sheet bends to fit",
        ),
    ];
    let pictures = studies
        .iter()
        .map(|(view, _)| Ok(scene.render(view, SMALL)?))
        .collect::<Result<Vec<_>>>()?;
    Ok(report
        .pictures(&pictures.iter().zip(studies.map(|(_, caption)| caption)).collect::<Vec<_>>())?)
}

fn view(mode: Mode, camera: Camera, overlays: &[Overlay]) -> View {
    let mut view = View::default();
    (view.mode, view.camera) = (mode, camera);
    view.overlays.extend(overlays);
    view
}

fn svg(drawing: &Drawing, job: &Job) -> Result<String> {
    let (document, writer) =
        (Document::Drawings(vec![drawing.clone()]), job.registry.writer(Path::new("figure.svg"))?);
    Ok(String::from_utf8(writer.write(&document, &WriteOptions::default(), &mut Notes::new())?)?)
}
