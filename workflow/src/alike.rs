//! Notes in the order in which to read them, with like ones together.

use std::cmp::Reverse;
use std::collections::HashMap;

use hullform_kernel::{Note, Notes};

/// The notes in groups of like ones, the most severe first, and otherwise as they arose. Notes are
/// alike if they are of one kind, and differ only in their figures and names. No group is empty.
///
/// ```
/// let mut notes = hullform_workflow::kernel::Notes::new();
/// notes.skipped("left out `skeg` on line 3");
/// notes.warn("faces overlap");
/// notes.skipped("left out `rub rail` on line 9");
/// let groups = hullform_workflow::alike(&notes);
/// assert_eq!((groups[0][0].text.as_str(), groups[1].len()), ("faces overlap", 2));
/// ```
pub fn alike(notes: &Notes) -> Vec<Vec<&Note>> {
    let (mut groups, mut places) = (Vec::<Vec<&Note>>::new(), HashMap::new());
    for note in notes.iter() {
        let place = *places.entry((note.kind, plain_words(&note.text))).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(note);
    }
    groups.sort_by_key(|group| Reverse(group[0].kind.severity()));
    groups
}

/// The words that are no figure, no name in backquotes, and no name in capitals such as `HATCH`.
fn plain_words(text: &str) -> Vec<&str> {
    let is_plain = |word: &&str| {
        word.contains(char::is_lowercase) && !word.contains(|letter: char| letter.is_ascii_digit())
    };
    text.split('`').step_by(2).flat_map(str::split_whitespace).filter(is_plain).collect()
}
