//! The notes as the terminal shows them.

use hullform_workflow::alike;
use hullform_workflow::kernel::{Note, Notes, Severity};

const MOST_SHOWN: usize = 8;

/// A line for every note, the most serious first.
pub(crate) fn all(notes: &Notes) -> Vec<String> {
    alike(notes).iter().flatten().map(|note| line(note)).collect()
}

/// The most serious notes, each standing for those like it, and then how many were held back.
pub(crate) fn brief(notes: &Notes) -> Vec<String> {
    let groups = alike(notes);
    // Like warnings name different places, so they are merged only for want of room.
    let apart = groups.iter().flat_map(|group| match is_warning(group[0]) {
        true => group.chunks(1),
        false => group.chunks(group.len()),
    });
    let mut shown: Vec<&[&Note]> = apart.collect();
    if shown.len() > MOST_SHOWN {
        shown = groups.iter().take(MOST_SHOWN).map(Vec::as_slice).collect();
    }
    let merged = |group: &&[&Note]| match group.len() - 1 {
        0 => line(group[0]),
        others => format!("{} (and {others} more like it)", line(group[0])),
    };
    let mut lines: Vec<String> = shown.iter().map(merged).collect();
    let total = notes.iter().count();
    if total > shown.len() {
        let warnings = notes.iter().filter(|note| is_warning(note)).count();
        let rest = match warnings - shown.iter().filter(|group| is_warning(group[0])).count() {
            // Scripts search for the word.
            0 => String::new(),
            1 => ", and 1 more warning is among the rest".to_owned(),
            more => format!(", and {more} more warnings are among the rest"),
        };
        let count = shown.len();
        lines.push(format!("That is {count} of {total} notes{rest}; --verbose shows all."));
    }
    lines
}

fn is_warning(note: &Note) -> bool {
    note.kind.severity() == Severity::Warning
}

fn line(note: &Note) -> String {
    format!("{}: {note}", if is_warning(note) { "warning" } else { "note" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_come_first_and_like_notes_are_merged() {
        let mut notes = Notes::new();
        notes.read_as("read a table");
        (1..=80).for_each(|line| notes.skipped(format!("passed over line {line}")));
        notes.warn("`keel` looks wrong");
        notes.warn("`upper chine` looks wrong");
        let expected = [
            "warning: `keel` looks wrong",
            "warning: `upper chine` looks wrong",
            "note: passed over line 1 (and 79 more like it)",
            "note: read a table",
            "That is 4 of 83 notes; --verbose shows all.",
        ];
        assert_eq!(brief(&notes), expected);
        assert_eq!(all(&notes).len(), 83);
    }

    #[test]
    fn a_warning_that_is_held_back_is_counted() {
        let mut notes = Notes::new();
        notes.assumed("took metres");
        (1..=3).for_each(|x| notes.warn(format!("a hole at x = {x}")));
        ('a'..='i').for_each(|fault| notes.warn(format!("fault {fault}")));
        let lines = brief(&notes);
        assert_eq!(lines[0], "warning: a hole at x = 1 (and 2 more like it)");
        assert_eq!(lines.len(), MOST_SHOWN + 1);
        assert!(lines[MOST_SHOWN].starts_with("That is 8 of 13 notes, and 4 more warnings are"));
    }

    #[test]
    fn eight_unlike_notes_are_all_shown() {
        let mut notes = Notes::new();
        ('a'..='h').for_each(|name| notes.assumed(format!("took {name}")));
        assert_eq!(brief(&notes), all(&notes));
    }
}
