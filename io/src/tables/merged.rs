//! Rows and columns that stand for several stations, or for several lines.

use hullform_kernel::limits;

use super::grid::{Grid, Series};
use super::headings::Heading;
use super::label::Label;
use super::row::Place;
use super::sheet::Sheet;

/// No parallel body has more stations in one row.
const MOST_MERGED: i64 = 40;

impl Series<'_> {
    /// The lines of a label such as `WL 0/2/6`, if every cell has a value for each. Otherwise itself.
    pub(super) fn parted(self, sheet: &Sheet) -> Vec<Self> {
        let text = self.label.text.replace(" / ", "/");
        let (name, list) = text.rsplit_once([' ', '=']).unwrap_or_default();
        let numbers: Vec<&str> = list.split('/').collect();
        let has_all =
            |cell: &Place| sheet.parts(cell.text()).is_some_and(|all| all.len() == numbers.len());
        if numbers.len() < 2
            || numbers.iter().any(|number| sheet.quantity(number).is_none())
            || self.cells.iter().all(Option::is_none)
            || !self.cells.iter().flatten().all(has_all)
        {
            return vec![self];
        }
        let joint = if text[name.len()..].starts_with('=') || name.ends_with(['y', 'z']) {
            '='
        } else {
            ' '
        };
        let line = |(part, number)| Self {
            label: Label::new(&format!("{name}{joint}{number}"), sheet),
            part: Some(part),
            ..self.clone()
        };
        numbers.iter().enumerate().map(line).collect()
    }
}

impl Grid<'_> {
    /// Gives each station of a row such as `4,5,6` or `8 to 12` a row of its own.
    pub(super) fn part_merged_stations(&mut self, sheet: &Sheet) {
        for index in (0..self.stations.len()).rev() {
            let heading = self.stations[index].clone();
            let has_room =
                |numbers: &Vec<i64>| self.stations.len() + numbers.len() <= limits::LIST_LENGTH;
            let Some(numbers) = merged(&heading.label.text, sheet).filter(has_room) else {
                continue;
            };
            let station = |(share, number): (usize, &i64)| Heading {
                label: Label::new(&number.to_string(), sheet),
                share: [share, numbers.len()],
                ..heading.clone()
            };
            self.stations.splice(index..=index, numbers.iter().enumerate().map(station));
            for line in &mut self.lines {
                let cell = line.cells[index];
                line.cells.splice(index..=index, vec![cell; numbers.len()]);
            }
        }
    }
}

/// The stations that a label lists, or spans.
fn merged(text: &str, sheet: &Sheet) -> Option<Vec<i64>> {
    let text = text.trim_start_matches(|sign: char| !sign.is_ascii_digit() && sign != '-');
    let is_digit = |sign: char| sign.is_ascii_digit();
    let numbers = text.split(|sign| !is_digit(sign)).filter(|part| !part.is_empty());
    let numbers: Vec<i64> = numbers.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let joints: Vec<&str> =
        text.split(is_digit).filter(|part| !part.is_empty()).map(str::trim).collect();
    let is_all = |allowed: &[&str]| {
        joints.len() + 1 == numbers.len() && joints.iter().all(|joint| allowed.contains(joint))
    };
    let follow = numbers.windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1);
    let is_decimal = sheet.quantity(text).is_some() && (sheet.marks.decimal == ',' || !follow);
    match numbers[..] {
        [first, last]
            if is_all(&["-", "–", "~", "〜", "to", "a", "à", "bis", "..", "...", "…"])
                && (1..MOST_MERGED).contains(&(last - first).abs()) =>
        {
            Some(
                (0..=(last - first).abs())
                    .map(|step| first + step * (last - first).signum())
                    .collect(),
            )
        }
        [_, _, ..] if is_all(&[",", "&", ";", "and", "y", "e", "、"]) && !is_decimal => {
            Some(numbers)
        }
        _ => None,
    }
}
