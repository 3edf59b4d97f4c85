//! `report.html`: a verdict, the hull, and the results of the other steps.

mod files;
mod marks;
mod pictures;
mod verdict;

use std::path::Path;

use hullform_io::{Document, WriteOptions};
use hullform_kernel::drawing::Drawing;
use hullform_kernel::{Note, Notes, Severity, UnitSystem};
use hullform_viewer::Report;

pub(super) use self::pictures::Pictures;
use self::verdict::verdict;
use super::Built;
use crate::outcome::counted;
use crate::{Item, Job, Project, Result, alike};

const NAME: &str = "report.html";
/// More like notes than this are folded under the first.
const MOST_ALIKE: usize = 3;

/// The verdict, for the terminal.
pub(super) fn summary(built: &Built, project: &Project, job: &Job) -> Vec<Item> {
    let findings = verdict(built, project, &job.notes);
    let report = job.files().find(|file| file.ends_with(NAME));
    let lines = findings.map(|own| format!("{} {}", own.question, own.answer));
    let pointer = report.map(|file| format!("The rest is in {}.", file.display()));
    lines.into_iter().chain(pointer).map(Item::from).collect()
}

/// Queues the report. It comes last, as it tells of all that the job has done.
pub(super) fn write(
    built: &Built,
    pictures: &Pictures,
    project: &Project,
    folder: &Path,
    job: &mut Job,
) -> Result<()> {
    let (boat, source) = (&built.boat, &built.boat.source);
    let file = source.path.file_name().unwrap_or_default().to_string_lossy();
    let origin =
        format!("From {file} ({}), by hullform {}", source.format, env!("CARGO_PKG_VERSION"));
    let metric = ". Places in notes and in the names of sections are in metres";
    let origin = origin + if unit_system(project) == UnitSystem::Metric { "" } else { metric };
    let mut report = Report::new(&boat.name(), &origin);
    let files = files::described(job.files().filter_map(|file| file.strip_prefix(folder).ok()));
    let groups = alike(&job.notes);
    let notes = |severity| {
        Vec::from_iter(groups.iter().filter(|group| group[0].kind.severity() == severity))
    };

    report.heading("Verdict");
    for finding in verdict(built, project, &job.notes) {
        report.finding(finding.severity, finding.question, &finding.answer);
    }
    section("Warnings", &notes(Severity::Warning), &mut report);
    let wanted = files::wanted(built, project, &files);
    if !wanted.is_empty() {
        report.heading("Open first");
        report.described_links(&wanted);
    }
    report.heading("Hull");
    pictures.hull(built, &mut report)?;
    section("Notes", &notes(Severity::Caution), &mut report);
    let understood =
        Vec::from_iter(notes(Severity::Information).into_iter().flatten().map(sentence));
    if !understood.is_empty() {
        let summary = format!("How it was understood: {}", counted(understood.len(), "note"));
        report.folded(&summary, |report| report.list(&understood));
    }
    if let Some(lines) = &built.lines {
        let mut table = lines.plan.particulars.table();
        report.heading(&std::mem::take(&mut table.title));
        report.table(&table);
    }
    report.heading("Surface");
    pictures.surface(&mut report)?;
    results(built, unit_system(project), &mut report, job)?;
    report.heading("Files");
    report.described_links(&files);
    job.write_bytes(&folder.join(NAME), report.to_html().into_bytes())
}

fn unit_system(project: &Project) -> UnitSystem {
    project.build.unit_system.unwrap_or(project.lines.unit_system)
}

/// Groups of like notes under a heading, if there are any.
fn section(heading: &str, groups: &[&Vec<&Note>], report: &mut Report) {
    if !groups.is_empty() {
        report.heading(heading);
    }
    for group in groups {
        let (shown, rest) = group.split_at(if group.len() > MOST_ALIKE { 1 } else { group.len() });
        for note in shown {
            // A note says what was found, and after a semicolon what follows and what to do.
            let whole = sentence(note);
            let (found, advice) = whole.split_at(whole.find("; ").map_or(whole.len(), |at| at + 1));
            match note.kind.severity() {
                Severity::Warning => {
                    report.finding(Some(Severity::Warning), found, advice.trim_start())
                }
                severity => report.finding(
                    Some(severity),
                    &capitalised(&format!("{}:", note.kind.name())),
                    &format!("{note}."),
                ),
            }
        }
        if !rest.is_empty() {
            let rest = Vec::from_iter(rest.iter().map(sentence));
            report.folded(&format!("{} more like it", rest.len()), |report| report.list(&rest));
        }
    }
}

fn sentence(note: &&Note) -> String {
    capitalised(&format!("{note}."))
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Each step's tables and figures.
fn results(built: &Built, system: UnitSystem, report: &mut Report, job: &Job) -> Result<()> {
    let mut results = built.results();
    // Their long tables are for looking things up in, and so come last.
    results.sort_by_key(|(key, ..)| ["sections", "offsets"].contains(key));
    for (key, heading, result) in results {
        report.heading(heading);
        // The lines plan's table stands further up.
        let items = built.lines.as_ref().filter(|_| key == "lines").map(|lines| lines.remarks());
        for item in items.unwrap_or_else(|| result.items_in(system)) {
            match item {
                Item::Line(line) => report.paragraph(&line),
                Item::Table(table) => report.table(&table),
            }
        }
        let figures = result.figures()?.into_iter().map(|drawing| svg(drawing, job));
        let figures = figures.collect::<Result<Vec<_>>>()?;
        let Some((first, rest)) = figures.split_first() else { continue };
        report.drawing(first);
        if !rest.is_empty() {
            let add = |report: &mut Report| rest.iter().for_each(|own| report.drawing(own));
            report.folded(&counted(rest.len(), "more drawing"), add);
        }
    }
    Ok(())
}

/// A drawing with no more digits or points than a screen can show.
fn svg(mut drawing: Drawing, job: &Job) -> Result<String> {
    let step = 10f64.powf((drawing.size.max_element() / 2000.0).log10().floor());
    for path in drawing.layers.iter_mut().flat_map(|layer| &mut layer.paths) {
        path.points.iter_mut().for_each(|point| *point = (*point / step).round() * step);
        path.points.dedup();
    }
    let (document, writer) =
        (Document::Drawings(vec![drawing]), job.formats.writer(Path::new("figure.svg"))?);
    let bytes = writer.write(&document, &WriteOptions::default(), &mut Notes::new())?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
