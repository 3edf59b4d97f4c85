//! `report.html`: the results of the other steps, with pictures of the hull.

use std::path::Path;

use hullform_io::{Document, WriteOptions};
use hullform_kernel::Notes;
use hullform_kernel::drawing::Drawing;
use hullform_viewer::{Camera, Mode, Overlay, Report, Scene, View};

use super::Built;
use crate::{Item, Job, Result, view};

/// The pixels of a picture across the page, and of one across half of it.
const WIDE: [u32; 2] = [1400, 400];
const SMALL: [u32; 2] = [760, 340];

/// Queues the report. It comes last, as it tells of all that the job has done.
pub(super) fn write(built: &Built, folder: &Path, job: &mut Job) -> Result<()> {
    let (boat, source) = (&built.boat, &built.boat.source);
    let file = source.path.file_name().unwrap_or_default().to_string_lossy();
    let origin =
        format!("From {file} ({}), by hullform {}", source.format, env!("CARGO_PKG_VERSION"));
    let mut report = Report::new(&boat.name(), &origin);
    let settings = view::Settings { show: vec![Overlay::Waterline], ..Default::default() };
    let scene = view::scene(boat, &settings, job)?;
    scene.note_shortfalls(&view(Mode::Zebra, Camera::BOW, &[]), &mut job.notes);
    let portrait = scene.render(&view(Mode::Shaded, Camera::ABOVE, &[Overlay::Waterline]), WIDE)?;
    report.pictures(&[(&portrait, "With bottom paint up to the design waterline")])?;

    if let Some(lines) = &built.lines {
        let mut table = lines.plan.particulars.table();
        report.heading(&std::mem::take(&mut table.title));
        report.table(&table);
    }
    if !job.notes.is_empty() {
        let mut notes: Vec<_> = job.notes.iter().collect();
        notes.sort_by_key(|note| std::cmp::Reverse(note.kind));
        report.heading("Notes");
        report.list(&Vec::from_iter(
            notes.iter().map(|note| format!("{}: {note}", note.kind.name())),
        ));
    }
    report.heading("Surface");
    studies(&scene, &mut report)?;
    if !boat.suspects(&mut job.notes)?.is_empty() {
        let picture =
            scene.render(&view(Mode::Shaded, Camera::PROFILE, &[Overlay::Offsets]), WIDE)?;
        report.pictures(&[(
            &picture,
            "The offsets, with each suspect ringed: its value as given, and as suggested",
        )])?;
    }
    results(built, &mut report, job)?;
    report.heading("Files");
    report.links(job.files().filter_map(|file| file.strip_prefix(folder).ok()));
    job.write_bytes(&folder.join("report.html"), report.to_html().into_bytes())
}

/// Each step's tables and figures.
fn results(built: &Built, report: &mut Report, job: &Job) -> Result<()> {
    let mut results = built.results();
    // Their long tables are for looking things up in, and so come last.
    results.sort_by_key(|(key, ..)| ["sections", "offsets"].contains(key));
    for (key, heading, result) in results {
        report.heading(heading);
        // The report has opened with the lines plan's table.
        let items = built.lines.as_ref().filter(|_| key == "lines").map(|lines| lines.remarks());
        for item in items.unwrap_or_else(|| result.items()) {
            match item {
                Item::Line(line) => report.paragraph(&line),
                Item::Table(table) => report.table(&table),
            }
        }
        for drawing in result.figures()? {
            report.drawing(&svg(drawing, job)?);
        }
    }
    Ok(())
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

fn svg(drawing: Drawing, job: &Job) -> Result<String> {
    let (document, writer) =
        (Document::Drawings(vec![drawing]), job.formats.writer(Path::new("figure.svg"))?);
    let bytes = writer.write(&document, &WriteOptions::default(), &mut Notes::new())?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
