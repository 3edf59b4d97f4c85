//! Prints results on standard output, and notes and errors on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use hullform_workflow::kernel::Note;
use hullform_workflow::kernel::table::{Cell, Table};
use hullform_workflow::{Error, Item, Job, Outcome, Result};
use miette::{GraphicalReportHandler, GraphicalTheme};
use serde_json::{Value, json};

use crate::diagnostic::Shown;
use crate::notes;

/// Up to this many files get a line each.
const FEW_FILES: usize = 4;
/// The columns that a list of more files is wrapped to.
const WIDTH: usize = 80;

/// How much is printed beside the results.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Quiet,
    Brief,
    Verbose,
}

/// Prints everything that a run came to, and gives its exit status.
pub(crate) fn finish(
    job: &Job,
    outcome: Result<Box<dyn Outcome>>,
    as_json: bool,
    detail: Detail,
) -> u8 {
    let printed = outcome.and_then(|result| {
        let text = if as_json {
            let mut object = result.json();
            object["files"] = job.files().map(|path| path.display().to_string()).collect();
            object["notes"] = json!(job.notes.lines());
            object["note_kinds"] = job.notes.iter().map(note_kind).collect();
            format!("{object:#}\n")
        } else {
            plain_text(&result.items()) + &written(&Vec::from_iter(job.files()), detail)
        };
        match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
            // A reader such as `head` may leave as soon as it has seen enough.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("the results cannot be printed: {error}")))
            }
            _ => Ok(()),
        }
    });
    // After the results, so that a long table does not push a warning off the screen.
    let lines = match detail {
        Detail::Quiet => Vec::new(),
        Detail::Brief => notes::brief(&job.notes),
        Detail::Verbose => notes::all(&job.notes),
    };
    complain(&lines.iter().map(|line| printable(line) + "\n").collect::<String>());
    printed.map_or_else(|error| fail(&error), |()| 0)
}

/// The list of files. Many in one folder are run together.
fn written(files: &[&Path], detail: Detail) -> String {
    let shown = |path: &Path| printable(&path.to_string_lossy());
    let folder = files.first().and_then(|file| file.parent()).filter(|folder| {
        !folder.as_os_str().is_empty() && files.iter().all(|file| file.parent() == Some(folder))
    });
    match (detail, folder) {
        (Detail::Quiet, _) => String::new(),
        (Detail::Brief, Some(folder)) if files.len() > FEW_FILES => {
            let (mut text, mut column) =
                (format!("wrote {} files in {}:", files.len(), shown(folder)), WIDTH);
            for name in files.iter().filter_map(|file| Some(shown(file.file_name()?.as_ref()))) {
                if column + 2 + name.len() > WIDTH {
                    text.push('\n');
                    column = 0;
                }
                column += 2 + name.len();
                text += &format!("  {name}");
            }
            text + "\n"
        }
        _ => files.iter().map(|file| format!("wrote {}\n", shown(file))).collect(),
    }
}

fn note_kind(note: &Note) -> Value {
    json!({ "kind": note.kind.name(), "severity": note.kind.severity().name() })
}

fn fail(error: &Error) -> u8 {
    let has_colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let mut theme = if has_colour { GraphicalTheme::unicode() } else { GraphicalTheme::none() };
    theme.characters.error = "error:".into();
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    if handler.render_report(&mut text, &Shown::new(error)).is_err() {
        text = format!("error: {error}\n");
    }
    complain(text.trim_start());
    if error.is_usage() { 2 } else { 1 }
}

/// If standard error is closed or full, there is nowhere left to say so.
fn complain(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

/// Text from a user's file, without the control characters that would drive the terminal.
fn printable(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// Words and tables as the terminal shows them.
pub fn plain_text(items: &[Item]) -> String {
    let mut text = String::new();
    for item in items {
        let is_set_apart = matches!(item, Item::Table(_));
        if is_set_apart && !text.is_empty() && !text.ends_with("\n\n") {
            text.push('\n');
        }
        match item {
            Item::Line(line) => text += &(printable(line) + "\n"),
            Item::Table(table) => text += &(aligned(table) + "\n"),
            _ => {}
        }
    }
    if text.ends_with("\n\n") {
        text.pop();
    }
    text
}

/// Words to the left of their columns and numbers to the right.
fn aligned(table: &Table) -> String {
    let texts =
        table.rows.iter().map(|row| row.iter().map(|cell| printable(&cell.to_string())).collect());
    let headings =
        Some(table.headings.iter().map(|heading| printable(heading)).collect::<Vec<_>>());
    let rows: Vec<Vec<String>> = headings
        .into_iter()
        .filter(|row| row.iter().any(|text| !text.is_empty()))
        .chain(texts)
        .collect();
    let columns = 0..rows.iter().map(Vec::len).max().unwrap_or(0);
    let layout: Vec<(usize, bool)> = columns
        .map(|column| {
            let width = rows
                .iter()
                .filter_map(|row| row.get(column))
                .map(|text| text.chars().count())
                .max();
            (
                width.unwrap_or(0),
                table.rows.iter().any(|row| matches!(row.get(column), Some(Cell::Number(..)))),
            )
        })
        .collect();
    let line = |row: &Vec<String>| {
        let padded = |(text, &(width, is_number)): (&String, &(usize, bool))| {
            let padding = " ".repeat(width - text.chars().count());
            if is_number { padding + text } else { format!("{text}{padding}") }
        };
        row.iter().zip(&layout).map(padded).collect::<Vec<_>>().join("  ").trim_end().to_owned()
            + "\n"
    };
    let title = if table.title.is_empty() { String::new() } else { printable(&table.title) + "\n" };
    title + &rows.iter().map(line).collect::<String>()
}
