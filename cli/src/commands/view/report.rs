//! `report.html`: what the other steps of `hullform build` have said, with pictures of the hull.

use std::path::Path;

use hullform_io::{Document, WriteOptions};
use hullform_kernel::Notes;
use hullform_kernel::drawing::Drawing;
use hullform_viewer::{Camera, Mode, Overlay, Report, Scene, View};
use serde_json::Value;

use crate::commands::lines::Afloat;
use crate::failure::Result;
use crate::flags::values;
use crate::job::{Item, Job};
use crate::subject::Subject;

/// The title of the table that the lines plan shows, and that the report opens with.
const DIMENSIONS: &str = "Principal dimensions";

/// Queues the report. It comes last, as it tells of all that the job has done.
pub(crate) fn build(subject: &Subject, folder: &Path, job: &mut Job) -> Result<()> {
    let file = subject.path.file_name().unwrap_or_default().to_string_lossy();
    let origin =
        format!("From {file} ({}), by hullform {}", subject.format, env!("CARGO_PKG_VERSION"));
    let mut report = Report::new(&subject.name(), &origin);
    let scene = super::scene(subject, afloat(job), true, job)?;
    let [portrait, studies @ ..] = &pictures(&scene, &mut job.notes)?[..] else { return Ok(()) };
    report.pictures(&[(&portrait.0, portrait.1)])?;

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
    report.pictures(
        &studies.iter().map(|(picture, caption)| (picture, *caption)).collect::<Vec<_>>(),
    )?;
    for item in job.items.iter().filter(|item| !is_dimensions(item)) {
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
    let lines = job.json.get("lines").and_then(Value::as_object).unwrap_or(&job.json);
    let bow = lines.get("bow").and_then(Value::as_str).and_then(|bow| values::bow(bow).ok());
    Afloat { bow, draft: lines.get("draft").and_then(Value::as_f64) }
}

/// A wide portrait and four studies of the surface, with their captions.
fn pictures(
    scene: &Scene,
    notes: &mut Notes,
) -> Result<Vec<(hullform_viewer::Picture, &'static str)>> {
    use Overlay::{Offsets, Sections, Waterline};
    let (wide, small) = ([1500, 480], [900, 400]);
    let plans: [(_, _, &[Overlay], _, _); 5] = [
        (Mode::Shaded, Camera::ABOVE, &[Waterline], wide, "At the design waterline"),
        (
            Mode::Shaded,
            Camera::QUARTER,
            &[Sections],
            small,
            "Stations, waterlines and buttocks, from the quarter",
        ),
        (
            Mode::Zebra,
            Camera::BOW,
            &[],
            small,
            "Reflected stripes, which kink where the surface is unfair",
        ),
        (Mode::Gaussian, Camera::BOW, &[], small, "Flat sheet bends to fit where this is zero"),
        (Mode::Mean, Camera::QUARTER, &[], small, "Bumps and hollows show as patches"),
    ];
    let _ = Offsets;
    let views = plans.map(|(mode, camera, overlays, size, caption)| {
        let mut view = View::default();
        (view.mode, view.camera) = (mode, camera);
        view.overlays.extend(overlays);
        (view, size, caption)
    });
    scene.note_shortfalls(&views[2].0, notes);
    let rendered =
        views.iter().map(|(view, size, caption)| Ok((scene.render(view, *size)?, *caption)));
    rendered.collect()
}

fn svg(drawing: &Drawing, job: &Job) -> Result<String> {
    let (document, writer) =
        (Document::Drawings(vec![drawing.clone()]), job.registry.writer(Path::new("figure.svg"))?);
    Ok(String::from_utf8(writer.write(&document, &WriteOptions::default(), &mut Notes::new())?)?)
}
