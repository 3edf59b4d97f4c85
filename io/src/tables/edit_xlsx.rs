//! Changes cells of an xlsx workbook, and keeps its other cells, sheets and styles.

use std::io::{Cursor, Read, Write};

use hullform_kernel::limits;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipArchive, ZipWriter};

use super::row::{Edit, column_letters};
use crate::Error;

const WORKBOOK: &str = "xl/workbook.xml";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The workbook with the edits made in one of its sheets, for each sheet that has those cells.
pub(super) fn versions(content: &[u8], edits: &[Edit]) -> Result<Vec<Vec<u8>>, Error> {
    let not_xlsx = || Error::unwritable("of workbooks, only xlsx can be changed in place");
    let mut archive = ZipArchive::new(Cursor::new(content)).map_err(|_| not_xlsx())?;
    let workbook = part(&mut archive, WORKBOOK).ok_or_else(not_xlsx)?;
    // Formulas that use the changed cells have their old results stored.
    let workbook = if workbook.contains("fullCalcOnLoad") {
        workbook
    } else {
        workbook.replacen("<calcPr", "<calcPr fullCalcOnLoad=\"1\"", 1)
    };
    let names: Vec<String> =
        (0..archive.len()).filter_map(|index| name(&mut archive, index)).collect();
    let version = |name: &String| {
        let sheet = edits.iter().try_fold(part(&mut archive, name)?, with_cell)?;
        rewritten(&mut archive, [(WORKBOOK, &workbook), (name, &sheet)])
    };
    Ok(names
        .iter()
        .filter(|name| name.starts_with("xl/worksheets/") && name.ends_with(".xml"))
        .filter_map(version)
        .collect())
}

fn name(archive: &mut Archive, index: usize) -> Option<String> {
    Some(String::from_utf8_lossy(archive.by_index_raw(index).ok()?.name_raw()).into_owned())
}

fn part(archive: &mut Archive, name: &str) -> Option<String> {
    let mut text = String::new();
    archive.by_name(name).ok()?.take(limits::FILE_SIZE).read_to_string(&mut text).ok()?;
    Some(text)
}

/// A sheet's XML with one cell changed, unless it lacks the cell or has a formula there.
fn with_cell(mut xml: String, edit: &Edit) -> Option<String> {
    let address = format!(" r=\"{}{}\"", column_letters(edit.column), edit.line);
    let start = xml[..xml.find(&address)?].rfind('<')?;
    let end = start + xml[start..].find("</c>")?;
    let (tag, inner) = xml[start..end]
        .split_once('>')
        .filter(|(tag, _)| tag.starts_with("<c ") && !tag.ends_with('/'))?;
    (!inner.contains("<f")).then_some(())?;
    let attributes = tag
        .split_whitespace()
        .filter(|attribute| !attribute.starts_with("t="))
        .collect::<Vec<_>>()
        .join(" ");
    let was_number = !tag.contains(" t=") || tag.contains(" t=\"n\"");
    let cell = match edit.text.parse::<f64>().ok().filter(|_| was_number) {
        Some(number) => format!("{attributes}><v>{number}</v>"),
        None => format!(
            "{attributes} t=\"inlineStr\"><is><t>{}</t></is>",
            edit.text.replace('&', "&amp;").replace('<', "&lt;")
        ),
    };
    xml.replace_range(start..end, &cell);
    Some(xml)
}

fn rewritten(archive: &mut Archive, parts: [(&str, &String); 2]) -> Option<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let name = name(archive, index)?;
        match parts.iter().find(|part| part.0 == name) {
            Some((_, xml)) => {
                writer
                    .start_file(
                        name,
                        SimpleFileOptions::default().last_modified_time(DateTime::default()),
                    )
                    .ok()?;
                writer.write_all(xml.as_bytes()).ok()?;
            }
            None => writer.raw_copy_file(archive.by_index_raw(index).ok()?).ok()?,
        }
    }
    Some(writer.finish().ok()?.into_inner())
}
