//! The lengths in a cell, of which there may be several.

use super::decimal::Part;
use super::row::span;
use super::sheet::{Sheet, is_date};

/// A longer cell is a remark.
const LONGEST: usize = 80;
/// No one divides an inch more finely, so `2404/3949` is two lengths.
const FINEST_FRACTION: u32 = 64;

impl Sheet {
    /// One length, or those of `4-3-0 and 4-8-4` and `2404/3949/7892`.
    pub(super) fn parts(&self, text: &str) -> Option<Vec<Part>> {
        let is_large =
            |part: &str| part.trim().parse::<u32>().is_ok_and(|whole| whole > FINEST_FRACTION);
        let is_two = text.split_once('/').is_some_and(|(a, b)| is_large(a) || is_large(b));
        if let Some(quantity) = self.quantity(text).filter(|_| !is_two) {
            return Some(vec![(0..text.len(), quantity)]);
        }
        if text.len() > LONGEST || is_date(text) || !text.contains(char::is_numeric) {
            return None;
        }
        let read = |pieces: Vec<&str>| {
            let parts = pieces
                .into_iter()
                .map(str::trim)
                .map(|piece| Some((span(text, piece), self.quantity(piece)?)));
            parts.collect::<Option<Vec<Part>>>().filter(|parts| parts.len() > 1)
        };
        let conjunction =
            text.split_whitespace().find(|word| word.chars().all(char::is_alphabetic));
        // `1 25` is more likely a lost decimal mark than two values.
        let are_full = text.split_whitespace().all(|piece| piece.len() >= 3);
        read(text.split(['&', ';', '\n']).collect())
            .or_else(|| read(text.split(conjunction?).collect()))
            .or_else(|| read(text.split('/').collect()))
            .or_else(|| read(text.split(", ").collect()))
            .or_else(|| read(text.split_whitespace().filter(|_| are_full).collect()))
    }

    /// The two lengths of a cell under a heading such as `HB/HAB`.
    pub(super) fn pair(&self, text: &str) -> Option<[Part; 2]> {
        self.marks.pair(text, &['/', ';', ',', ' '])
    }

    /// Whether a cell holds lengths.
    pub(super) fn is_value(&self, text: &str) -> bool {
        !text.is_empty() && (self.parts(text).is_some() || self.pair(text).is_some())
    }
}
