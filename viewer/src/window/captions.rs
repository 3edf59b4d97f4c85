//! The words over the picture in the window: help, what is shown, and what went wrong.

use glam::{Vec2, vec2, vec3a};

use super::controls::OVERLAY_KEYS;
use crate::picture::{Picture, Tint, text_width};
use crate::render::{INK, PAPER, letter_size};
use crate::{Mode, Overlay, View};

const FAINT: Tint = vec3a(95.0, 105.0, 120.0);
const ALARM: Tint = vec3a(175.0, 25.0, 25.0);
/// The distance between lines, in heights of the lettering.
const LEADING: f32 = 1.3;
/// The most lines of an error or of notes.
const MOST_LINES: usize = 8;

const HELP: [(&str, &str); 11] = [
    ("Drag, arrows", "orbit"),
    ("Right or Shift drag", "pan"),
    ("Wheel, + −", "zoom"),
    ("F", "fit"),
    ("X  Y  Z", "body, profile, plan"),
    ("B  Q  A", "bow, quarter, above"),
    ("P", "perspective or parallel"),
    ("[  ]", "stripes, or legend's range"),
    ("V", "upright stripes"),
    ("H", "this help"),
    ("Esc", "close"),
];

/// Writes the captions down the picture from its top left corner.
pub(super) struct Captions<'a> {
    picture: &'a mut Picture,
    letter: f32,
    top: f32,
}

impl<'a> Captions<'a> {
    pub(super) fn new(picture: &'a mut Picture) -> Self {
        Self { letter: letter_size(picture), picture, top: 0.0 }
    }

    pub(super) fn error(&mut self, message: &str) {
        let mut lines = self.wrapped(message.lines());
        lines.push("Showing the last hull that could be made.".into());
        let height = (lines.len() as f32 * LEADING + 0.8) * self.letter;
        self.picture.fill(Vec2::ZERO, self.picture.extent().with_y(height), |_| (ALARM, 1.0));
        lines.iter().for_each(|line| self.line(line, PAPER));
        self.top = height;
    }

    pub(super) fn status(&mut self, view: &View, is_loading: bool, notes: &[String]) {
        let projection = if view.camera.is_perspective { "perspective" } else { "parallel" };
        let hint = if is_loading { "working…" } else { "H for help" };
        let status = format!("{}  ·  {projection}  ·  {hint}", view.mode.name());
        for line in self.wrapped([&status].into_iter().chain(notes).map(String::as_str)) {
            self.backdrop(text_width(&line, self.letter) / self.letter + 1.0, 1);
            self.line(&line, FAINT);
        }
    }

    pub(super) fn help(&mut self, view: &View) {
        let modes =
            ('1'..).zip(Mode::ALL).map(|(key, &mode)| (key, mode.name(), mode == view.mode));
        let overlay = |(key, overlay): (char, &Overlay)| {
            (key.to_ascii_uppercase(), overlay.name(), view.overlays.contains(overlay))
        };
        let choices: Vec<_> =
            modes.chain(OVERLAY_KEYS.into_iter().zip(Overlay::ALL).map(overlay)).collect();
        self.top += 0.5 * self.letter;
        self.backdrop(33.0, choices.len());
        for (row, (key, name, is_on)) in choices.into_iter().enumerate() {
            let (keys, effect) = HELP.get(row).copied().unwrap_or_default();
            let name = format!("{name}{}", if is_on { "  ✓" } else { "" });
            let cells = [
                (0.0, keys, INK),
                (9.5, effect, FAINT),
                (23.0, &key.to_string(), INK),
                (24.5, &name, FAINT),
            ];
            cells.into_iter().for_each(|(indent, words, tint)| self.cell(words, indent, tint));
            self.top += LEADING * self.letter;
        }
    }

    fn backdrop(&mut self, width: f32, lines: usize) {
        let low = vec2(0.0, self.top + 0.3 * self.letter);
        self.picture
            .fill(low, low + vec2(width, lines as f32 * LEADING) * self.letter, |_| (PAPER, 0.88));
    }

    fn cell(&mut self, words: &str, indent: f32, tint: Tint) {
        let start = vec2(0.0, self.top) + vec2(0.7 + indent, LEADING) * self.letter;
        self.picture.write(words, start, self.letter, tint);
    }

    fn line(&mut self, words: &str, tint: Tint) {
        self.cell(words, 0.0, tint);
        self.top += LEADING * self.letter;
    }

    fn wrapped<'b>(&self, paragraphs: impl Iterator<Item = &'b str>) -> Vec<String> {
        let room = self.picture.extent().x - 2.0 * self.letter;
        let mut lines: Vec<String> = Vec::new();
        for paragraph in paragraphs.take(MOST_LINES) {
            let mut line = String::new();
            for word in paragraph.split_inclusive(' ').take(200) {
                if !line.is_empty()
                    && text_width(&line, self.letter) + text_width(word, self.letter) > room
                {
                    lines.push(std::mem::take(&mut line));
                }
                line.extend(word.chars().take(200));
            }
            lines.push(line);
        }
        lines.truncate(MOST_LINES);
        lines
    }
}
