use std::collections::HashMap;

/// What was assumed, repaired or skipped on the way to a result.
///
/// A note that is added again is counted, not repeated.
///
/// ```
/// let mut notes = hullform_kernel::Notes::new();
/// notes.add("skipped a HATCH");
/// notes.add("skipped a HATCH");
/// assert_eq!(notes.lines(), ["skipped a HATCH (2 times)"]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes {
    order: Vec<String>,
    counts: HashMap<String, usize>,
}

impl Notes {
    /// No notes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records a note: a sentence for the user, without a capital or a full stop.
    pub fn add(&mut self, note: impl Into<String>) {
        self.add_times(note.into(), 1);
    }

    /// Records a note that gains nothing from being counted.
    pub fn add_once(&mut self, note: impl Into<String>) {
        let note = note.into();
        let times = usize::from(!self.counts.contains_key(&note));
        self.add_times(note, times);
    }

    /// Takes over the notes of another piece of work.
    pub fn append(&mut self, other: Self) {
        for note in other.order {
            let times = other.counts[&note];
            self.add_times(note, times);
        }
    }

    /// As [`Self::append`], without counting.
    pub(crate) fn append_once(&mut self, other: Self) {
        other.order.into_iter().for_each(|note| self.add_once(note));
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// The notes in the order in which each first arose.
    pub fn lines(&self) -> Vec<String> {
        let line = |note: &String| match self.counts[note] {
            1 => note.clone(),
            times => format!("{note} ({times} times)"),
        };
        self.order.iter().map(line).collect()
    }

    fn add_times(&mut self, note: String, times: usize) {
        if !self.counts.contains_key(&note) {
            self.order.push(note.clone());
        }
        *self.counts.entry(note).or_default() += times;
    }
}
