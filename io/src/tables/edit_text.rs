//! Changes cells of a text file, and keeps every other byte.

use std::ops::Range;

use super::encoding::{encoded, encoding_of};
use super::row::{Delimiter, Edit, half_width};
use super::sheet::Sheet;

/// The edits must come last first, so that none moves a cell that is still to be changed.
pub(super) fn edited(content: &[u8], sheet: &Sheet, edits: &[Edit]) -> Option<Vec<u8>> {
    let (encoding, _) = encoding_of(content);
    let mut text = encoding.decode_without_bom_handling(content).0.into_owned();
    (encoded(&text, encoding) == content).then_some(())?;
    let breaks = text
        .match_indices(['\n', '\r'])
        .filter(|&(at, sign)| sign == "\n" || !text[at + 1..].starts_with('\n'));
    let starts: Vec<usize> = [0].into_iter().chain(breaks.map(|(at, _)| at + 1)).collect();
    for edit in edits {
        let row = sheet.rows.iter().find(|row| row.line == edit.line)?;
        let start = *starts.get(edit.line - 1)?;
        let mut cells =
            row.cells.iter().take(edit.column + 1).filter(|cell| cell.contains(is_significant));
        let mut span =
            cells.try_fold(start..start, |before, cell| find(&text, before.end, cell))?;
        let mut new = edit.text.trim_matches(|sign| !is_significant(sign)).to_owned();
        if text[span.clone()].contains("\"\"") {
            new = new.replace('"', "\"\"");
        }
        if sheet.delimiter == Delimiter::Columns {
            // The columns stay lined up on the right.
            let spare =
                (span.start - text[..span.start].trim_end_matches(' ').len()).saturating_sub(1);
            span.start -= new.len().saturating_sub(span.len()).min(spare);
            new = format!("{new:>width$}", width = span.len());
        }
        text.replace_range(span, &new);
    }
    Some(encoded(&text, encoding))
}

/// Quotes and spaces may be written otherwise in the file than in the cell.
fn is_significant(sign: char) -> bool {
    sign != '"' && !sign.is_whitespace()
}

/// Where a cell's text next stands.
fn find(text: &str, from: usize, cell: &str) -> Option<Range<usize>> {
    let signs = |from: usize| {
        text[from..]
            .char_indices()
            .map(move |(at, sign)| (from + at, sign))
            .filter(|(_, sign)| is_significant(half_width(*sign)))
    };
    signs(from).find_map(|(start, _)| {
        let mut own = signs(start);
        let mut wanted = cell.chars().filter(|&sign| is_significant(sign));
        let end = wanted.try_fold(start, |_, wanted| {
            own.next()
                .filter(|(_, sign)| half_width(*sign) == wanted)
                .map(|(at, sign)| at + sign.len_utf8())
        });
        Some(start..end?)
    })
}
