use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Why a file cannot be read or written: the cause, the place, and the way out.
///
/// ```
/// let error = hullform_io::Error::new("`4.O` is not a number").at_line(3).in_file("hull.csv");
/// assert_eq!(error.to_string(), "hull.csv, line 3: `4.O` is not a number");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq)]
struct Details {
    cause: String,
    file: Option<PathBuf>,
    line: Option<usize>,
    excerpt: Option<(String, Range<usize>)>,
    help: Option<String>,
}

impl Error {
    /// An error with its cause, which names the entity or cell and the offending value.
    pub fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { cause: cause.to_string(), ..Details::default() }))
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names the line, counted from 1, unless one is named already.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Quotes the line's text, and points at a range of its bytes.
    #[must_use]
    pub fn pointing_at(mut self, text: &str, bytes: Range<usize>) -> Self {
        self.0.excerpt = text.get(bytes.clone()).map(|_| (text.to_owned(), bytes));
        self
    }

    /// Says what the user can do about it.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The line of the file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The offending line's text, and the bytes of it that are at fault.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        self.0.excerpt.as_ref().map(|(text, bytes)| (text.as_str(), bytes.clone()))
    }

    /// What the user can do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.line) {
            (Some(file), Some(line)) => write!(formatter, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(formatter, "{}: ", file.display())?,
            (None, Some(line)) => write!(formatter, "line {line}: ")?,
            (None, None) => {}
        }
        formatter.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}
