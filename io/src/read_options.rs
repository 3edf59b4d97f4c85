use hullform_kernel::Unit;

/// What a file may leave unsaid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The unit of the file's lengths. It overrides one that the file states, with a note.
    /// With neither, lengths are taken as metres, with a note.
    pub unit: Option<Unit>,
}
