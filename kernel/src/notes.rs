use std::collections::HashMap;
use std::fmt;

/// What was assumed, repaired or skipped on the way to a result.
///
/// A note is a sentence for the user, without a capital or a full stop. One that is added again
/// is counted, not repeated.
///
/// ```
/// use hullform_kernel::{NoteKind, Notes, Severity};
///
/// let mut notes = Notes::new();
/// notes.skipped("skipped a HATCH");
/// notes.skipped("skipped a HATCH");
/// assert_eq!(notes.lines(), ["skipped a HATCH (2 times)"]);
/// let kinds: Vec<_> = notes.iter().map(|note| (note.kind, note.kind.severity())).collect();
/// assert_eq!(kinds, [(NoteKind::Skipped, Severity::Caution)]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes {
    notes: Vec<Note>,
    /// Where each text stands in `notes`.
    places: HashMap<String, usize>,
}

/// One of the [`Notes`]. It displays as its text, with its count if that is above one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What happened.
    pub kind: NoteKind,
    /// The sentence.
    pub text: String,
    /// How often it arose.
    pub count: usize,
}

/// What a [`Note`] tells of, from the least serious to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// How the input was understood, or how a result is to be read, where there was little doubt.
    ReadAs,
    /// Something was not given, and a value was chosen for it.
    Assumed,
    /// The input was changed to make it usable.
    Repaired,
    /// A part of the input or of the output was left out.
    Skipped,
    /// The result may be wrong, or may not be fit to build from.
    Warning,
}

/// How much a [`Note`] asks of its reader, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Nothing needs doing.
    Information,
    /// Check that this is what was meant.
    Caution,
    /// Do not use the result before this is looked into.
    Warning,
}

impl NoteKind {
    /// Its name in lower case, such as `read as`.
    pub fn name(self) -> &'static str {
        match self {
            Self::ReadAs => "read as",
            Self::Assumed => "assumed",
            Self::Repaired => "repaired",
            Self::Skipped => "skipped",
            Self::Warning => "warning",
        }
    }

    /// How serious a note of this kind is.
    pub fn severity(self) -> Severity {
        match self {
            Self::ReadAs => Severity::Information,
            Self::Assumed | Self::Repaired | Self::Skipped => Severity::Caution,
            Self::Warning => Severity::Warning,
        }
    }
}

impl Severity {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Information => "information",
            Self::Caution => "caution",
            Self::Warning => "warning",
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => formatter.write_str(&self.text),
            times => write!(formatter, "{} ({times} times)", self.text),
        }
    }
}

impl Notes {
    /// No notes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records a note of [`NoteKind::ReadAs`].
    pub fn read_as(&mut self, text: impl Into<String>) {
        self.record(NoteKind::ReadAs, text);
    }

    /// Records a note of [`NoteKind::Assumed`].
    pub fn assumed(&mut self, text: impl Into<String>) {
        self.record(NoteKind::Assumed, text);
    }

    /// Records a note of [`NoteKind::Repaired`].
    pub fn repaired(&mut self, text: impl Into<String>) {
        self.record(NoteKind::Repaired, text);
    }

    /// Records a note of [`NoteKind::Skipped`].
    pub fn skipped(&mut self, text: impl Into<String>) {
        self.record(NoteKind::Skipped, text);
    }

    /// Records a note of [`NoteKind::Warning`].
    pub fn warn(&mut self, text: impl Into<String>) {
        self.record(NoteKind::Warning, text);
    }

    /// Records a note of any kind.
    pub fn record(&mut self, kind: NoteKind, text: impl Into<String>) {
        self.entry(kind, text.into()).count += 1;
    }

    /// Records a note that gains nothing from being counted.
    pub fn record_once(&mut self, kind: NoteKind, text: impl Into<String>) {
        let note = self.entry(kind, text.into());
        note.count = note.count.max(1);
    }

    /// Records a note whose kind is not known. It counts as a warning, so that it is not missed.
    pub fn add(&mut self, note: impl Into<String>) {
        self.warn(note);
    }

    /// As [`Self::add`], for a note that gains nothing from being counted.
    pub fn add_once(&mut self, note: impl Into<String>) {
        self.record_once(NoteKind::Warning, note);
    }

    /// Takes over the notes of another piece of work.
    pub fn append(&mut self, other: Self) {
        for note in other.notes {
            self.entry(note.kind, note.text).count += note.count;
        }
    }

    /// Repeats the notes of work that was done once and is used again, without counting them twice.
    pub fn merge(&mut self, other: &Self) {
        for note in &other.notes {
            let own = self.entry(note.kind, note.text.clone());
            own.count = own.count.max(note.count);
        }
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    /// The notes in the order in which each first arose.
    pub fn iter(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter()
    }

    /// Their sentences, in that order.
    pub fn lines(&self) -> Vec<String> {
        self.iter().map(Note::to_string).collect()
    }

    /// The note with this text. If it has arisen as two kinds, it keeps the more serious.
    fn entry(&mut self, kind: NoteKind, text: String) -> &mut Note {
        let place = *self.places.entry(text).or_insert_with_key(|text| {
            self.notes.push(Note { kind, text: text.clone(), count: 0 });
            self.notes.len() - 1
        });
        let note = &mut self.notes[place];
        note.kind = note.kind.max(kind);
        note
    }
}
