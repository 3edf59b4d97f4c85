//! Text as rows: which sign parts its cells, and the cells between those signs.

use super::decimal::Marks;
use super::row::{Delimiter, MOST_CELLS, Row, is_comment};
use super::spaced::{SAMPLE, aligned, is_data, is_number, is_several, single_spaced, spaced};
use crate::Error;

/// A quote that stays open for longer is a stray one.
const MOST_LINES_IN_A_CELL: usize = 5;

/// The rows, and what parts their cells.
pub(super) fn rows(text: &str) -> Result<(Vec<Row>, Delimiter), Error> {
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.replace('│', "|");
    if text
        .bytes()
        .filter(|byte| b",;\t|\n".contains(byte))
        .count()
        .max(text.split_whitespace().count())
        > MOST_CELLS
    {
        return Err(Error::over_limit(format!(
            "the table has more than the limit of {MOST_CELLS} cells"
        )));
    }
    // Excel's hint names the separator, which is found anyway.
    let lines: Vec<&str> =
        text.lines().map(|line| if line.starts_with("sep=") { "" } else { line }).collect();
    let sample: Vec<&str> =
        lines.iter().copied().filter(|line| line.contains(char::is_numeric)).take(SAMPLE).collect();
    // Any sentence falls apart at its spaces, so the numbers in notes say nothing for them.
    let data: Vec<&str> = sample.iter().copied().filter(|line| is_data(line, &[])).collect();
    let mut best = (0, None);
    for separator in [Some(b'\t'), Some(b';'), Some(b'|'), Some(b','), None] {
        let rows =
            separator.map_or_else(|| spaced(&data), |separator| delimited(&sample, separator));
        let score = rows.iter().map(digits_understood).sum();
        // A bad cell may fall apart into numbers at its spaces; that is no reason to prefer spaces.
        if score > best.0 + best.0 / 8 {
            best = (score, separator);
        }
    }
    Ok(match best.1 {
        Some(separator) => (delimited(&lines, separator), Delimiter::Separator(separator)),
        None => match aligned(&lines) {
            Some(rows) => (rows, Delimiter::Columns),
            None => (single_spaced(&lines).unwrap_or_else(|| spaced(&lines)), Delimiter::Spaces),
        },
    })
}

fn digits_understood(row: &Row) -> usize {
    if row.texts().count() < 2 || row.texts().next().is_some_and(is_comment) {
        return 0;
    }
    let is_pair = |text: &str| {
        (row.source.contains('"') || text.starts_with('(') || row.source.contains('\t'))
            && !text.contains('\t')
            && Marks::lenient().pair(text, &[';', ',']).is_some()
    };
    let understood =
        row.texts().filter(|text| is_number(text) || is_pair(text) || is_several(text));
    understood.map(|text| text.bytes().filter(u8::is_ascii_digit).count()).sum()
}

fn delimited(lines: &[&str], separator: u8) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut index = 0;
    while let Some(&line) = lines.get(index) {
        if !line.contains('"') {
            rows.push(Row::new(index + 1, line.split(char::from(separator)), line));
            index += 1;
            continue;
        }
        let count = lines_of_record(&lines[index..], char::from(separator));
        // The csv crate sees a quote only at the very start of a cell.
        let sign = char::from(separator);
        let source = lines[index..index + count].join(" ");
        let tight =
            source.trim_start_matches(' ').replace(&format!("{sign} \""), &format!("{sign}\""));
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .buffer_capacity(256)
            .from_reader(tight.as_bytes());
        let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
        rows.push(Row::new(index + 1, record.iter(), &source));
        index += count;
    }
    rows
}

/// A quoted heading may run over a few lines. An inch sign or a stray quote must swallow none.
fn lines_of_record(lines: &[&str], separator: char) -> usize {
    let is_odd = |line: &&str| line.matches('"').count() % 2 == 1;
    let opens = lines[0]
        .rsplit_once('"')
        .is_some_and(|(before, _)| before.is_empty() || before.ends_with(separator));
    // Each further heading of two lines closes one quote and opens the next.
    let mut unquoted = 0;
    let mut following = lines.iter().take(SAMPLE).skip(1).take_while(|line| {
        unquoted = if line.contains('"') { 0 } else { unquoted + 1 };
        unquoted <= MOST_LINES_IN_A_CELL - 2
    });
    let closing = (opens && is_odd(&lines[0])).then(|| following.position(is_odd)).flatten();
    closing.map_or(1, |closing| closing + 2)
}
