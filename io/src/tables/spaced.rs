//! Text in which only spaces part the cells.

use std::ops::Range;

use super::decimal::{Marks, is_grouped};
use super::row::{Row, is_blank, is_comment, span};
use super::words::{Word, fold, meanings, meanings_before_a_number};

/// How many lines are enough to tell a file's separator.
pub(super) const SAMPLE: usize = 200;

/// A text with more lines is a list of points, which has no blank cells to look for.
const MOST_LINED_UP: usize = 10 * SAMPLE;

pub(super) fn is_number(text: &str) -> bool {
    !text.ends_with(',')
        && (Marks::lenient().quantity(text).is_some()
            || ['.', ','].into_iter().any(|sign| {
                text.contains(sign) && is_grouped(text, sign) && !text.contains([' ', ';', '\t'])
            }))
}

pub(super) fn is_several(text: &str) -> bool {
    text.contains('/') && text.split('/').all(is_number)
}

pub(super) fn spaced(lines: &[&str]) -> Vec<Row> {
    let prefixes = repeated_prefixes(lines);
    let row = |(index, line): (usize, &&str)| {
        let cells = words(line, &prefixes).into_iter().map(|span| line[span].trim_matches('"'));
        Row::new(index + 1, cells, line)
    };
    lines.iter().enumerate().map(row).collect()
}

/// Words such as `WL` that stand before a number again and again, and so make one label with it.
fn repeated_prefixes(lines: &[&str]) -> Vec<String> {
    const LINES: [Word; 5] =
        [Word::Station, Word::Frame, Word::Waterline, Word::Buttock, Word::Diagonal];
    let is_prefix = |word: &String| {
        let word = fold(word).replace('.', "");
        meanings(&word)
            .iter()
            .chain(meanings_before_a_number(&word))
            .any(|word| LINES.contains(word))
    };
    let words = lines.iter().take(SAMPLE).flat_map(|line| line.split_whitespace());
    let mut words: Vec<String> = words
        .filter(|word| word.starts_with(char::is_alphabetic))
        .map(str::to_lowercase)
        .filter(is_prefix)
        .collect();
    words.sort_unstable();
    words.chunk_by(|a, b| a == b).filter(|run| run.len() >= 3).map(|run| run[0].clone()).collect()
}

/// Where a line's cells lie, with a label of several words kept as one.
fn words(line: &str, prefixes: &[String]) -> Vec<Range<usize>> {
    const SECOND_WORDS: [&str; 9] =
        ["y", "z", "height", "breadth", "half-breadth", "width", "cub.", "pie", "c."];
    // Where columns are padded, one space does not part two words.
    let is_padded = line.trim().contains("  ");
    let is_word = |text: &str| {
        text.chars().count() > 1 && !text.contains(char::is_numeric) && !is_blank(text)
    };
    let is_prefix = |text: &str| prefixes.contains(&text.to_lowercase());
    let mut spans: Vec<Range<usize>> = Vec::new();
    for word in line.split_whitespace() {
        let start = span(line, word).start;
        let continues = spans.last().filter(|last| start == last.end + 1).is_some_and(|last| {
            let before = &line[last.clone()];
            let is_label = before.starts_with(char::is_alphabetic);
            let is_among = |words: &[&str], word: &str| {
                words.iter().any(|other| other.eq_ignore_ascii_case(word))
            };
            (before.starts_with('"') && before.matches('"').count() == 1)
                || (is_label && is_prefix(before) && !is_prefix(word))
                || (is_padded && is_word(before) && is_word(word))
                || (is_label
                    && !(is_measure(before) && heads_pairs(word))
                    && (word.starts_with(['(', '[']) || matches!(word, "1/2" | "1/4" | "3/4")))
                || (is_label
                    && before.len() > 1
                    && !before.ends_with([')', ']'])
                    && !is_among(&["station", "line", "name"], before)
                    && is_among(&SECOND_WORDS, word))
        });
        match spans.last_mut() {
            Some(last) if continues => last.end = start + word.len(),
            _ => spans.push(start..start + word.len()),
        }
    }
    spans
}

/// Whether a word is one such as `HB` or `height`.
fn is_measure(word: &str) -> bool {
    meanings(&fold(word)).iter().any(|word| matches!(word, Word::Breadth | Word::Height))
}

/// Whether a word is one such as `(HB/HAB)`.
fn heads_pairs(word: &str) -> bool {
    let halves = word.trim_matches(['(', ')', '[', ']']).split_once('/');
    halves.is_some_and(|(first, second)| is_measure(first) && is_measure(second))
}

/// Whether a line of spaced text is mostly values.
pub(super) fn is_data(line: &str, prefixes: &[String]) -> bool {
    let is_value = |word: &&str| is_number(word) || is_several(word) || is_blank(word);
    let values = line.split_whitespace().filter(is_value).count();
    !is_comment(line.trim_start()) && values >= 2 && 2 * values >= words(line, prefixes).len()
}

/// The rows of a table copied from a web page: one space parts the cells, and a blank cell is one
/// more. That is believed only if it brings every short row to just the width of the full ones.
pub(super) fn single_spaced(lines: &[&str]) -> Option<Vec<Row>> {
    if lines.len() > MOST_LINED_UP {
        return None;
    }
    let prefixes = repeated_prefixes(lines);
    let split: Vec<_> = lines.iter().map(|line| with_blanks(line, &prefixes)).collect();
    let data = lines.iter().zip(&split).filter(|(line, _)| is_data(line, &prefixes));
    let data: Vec<&Vec<&str>> = data.map(|(_, cells)| cells.as_ref()).collect::<Option<_>>()?;
    let (gapped, full): (Vec<_>, Vec<_>) = data.into_iter().partition(|cells| cells.contains(&""));
    let width = full.iter().map(|cells| cells.len()).min()?;
    if gapped.is_empty() || gapped.iter().any(|cells| cells.len() != width) {
        return None;
    }
    let mut rows = spaced(lines);
    for (row, cells) in rows.iter_mut().zip(split) {
        if let Some(cells) = cells.filter(|cells| cells.len() == width) {
            *row = Row::new(row.line, cells.into_iter(), &row.source);
            row.cells.resize(width, String::new());
        }
    }
    Some(rows)
}

/// A line's cells, if each of its gaps is a whole number of blank ones.
fn with_blanks<'a>(line: &'a str, prefixes: &[String]) -> Option<Vec<&'a str>> {
    let blanks = |gap: &str, parting: usize| {
        let spare = gap.chars().count().checked_sub(parting)?;
        (spare % 2 == 0).then(|| std::iter::repeat_n("", spare / 2))
    };
    let (mut cells, mut end) = (Vec::new(), 0);
    for span in words(line, prefixes) {
        cells.extend(blanks(&line[end..span.start], usize::from(end > 0))?);
        end = span.end;
        cells.push(line[span].trim_matches('"'));
    }
    cells.extend(blanks(&line[end..], 0).filter(|_| end > 0)?);
    Some(cells)
}

/// The rows of a table whose columns are lined up, which alone shows where its blank cells are.
pub(super) fn aligned(lines: &[&str]) -> Option<Vec<Row>> {
    let prefixes = repeated_prefixes(lines);
    let is_data = |line: &str| is_data(line, &prefixes);
    let places = |line: &str| -> Vec<(Range<usize>, Range<usize>)> {
        let place = |byte: usize| line[..byte].chars().count();
        words(line, &prefixes)
            .into_iter()
            .map(|span| (place(span.start)..place(span.end), span))
            .collect()
    };
    if lines.len() > MOST_LINED_UP
        || lines.iter().any(|line| line.len() > 2000 || line.contains('\t'))
    {
        return None;
    }
    let mut inked = vec![false; 2001];
    for (place, _) in lines.iter().filter(|line| is_data(line)).flat_map(|line| places(line)) {
        inked[place].fill(true);
    }
    let ends: Vec<usize> = (1..inked.len()).filter(|&at| inked[at - 1] && !inked[at]).collect();
    let row = |(index, line): (usize, &&str)| {
        let found = places(line);
        if !is_data(line) {
            let indent = found
                .first()
                .map_or(0, |(place, _)| ends.partition_point(|&end| end < place.start));
            let columns: Vec<usize> = found
                .iter()
                .map(|(place, _)| {
                    ends.partition_point(|&end| end < place.start.midpoint(place.end))
                })
                .collect();
            if indent + found.len() < ends.len()
                && line.trim().contains("  ")
                && columns.is_sorted_by(|a, b| a < b)
            {
                let mut cells = vec![""; ends.len() + 1];
                columns
                    .into_iter()
                    .zip(found)
                    .for_each(|(column, (_, span))| cells[column] = &line[span]);
                return Some(Row::new(index + 1, cells.into_iter(), line));
            }
            let cells = std::iter::repeat_n("", indent)
                .chain(found.into_iter().map(|(_, span)| &line[span]));
            return Some(Row::new(index + 1, cells, line));
        }
        let mut cells = vec![""; ends.len()];
        for (place, span) in found {
            let cell = cells.get_mut(ends.partition_point(|&end| end < place.end))?;
            std::mem::replace(cell, &line[span]).is_empty().then_some(())?;
        }
        Some(Row::new(index + 1, cells.into_iter(), line))
    };
    let rows: Vec<Row> = lines.iter().enumerate().map(row).collect::<Option<_>>()?;
    // Short rows that are merely pushed together may line up by chance, but never with padding.
    let is_padded = lines.iter().any(|line| is_data(line) && line.trim().contains("  "));
    (is_padded && rows.iter().any(|row| row.texts().count() == ends.len())).then_some(rows)
}
