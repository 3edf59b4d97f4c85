//! Errors as the user sees them.

use std::fmt::{self, Display};

use miette::{Diagnostic, LabeledSpan, SourceCode};

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Why a command stopped. Any library error becomes one with `?`.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    error: hullform_io::Error,
    is_usage: bool,
}

impl Failure {
    /// Bad input: exit status 1.
    pub(crate) fn new(cause: impl Display) -> Self {
        Self { error: hullform_io::Error::new(cause), is_usage: false }
    }

    /// Flags that make no sense together: exit status 2.
    pub(crate) fn usage(cause: impl Display) -> Self {
        Self { is_usage: true, ..Self::new(cause) }
    }

    /// Says what the user can do about it.
    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { error: self.error.with_help(help), ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(self, path: impl AsRef<std::path::Path>) -> Self {
        Self { error: self.error.in_file(path), ..self }
    }

    pub(crate) fn exit_status(&self) -> u8 {
        if self.is_usage { 2 } else { 1 }
    }

    pub(crate) fn diagnostic(&self) -> impl Diagnostic + use<> {
        Shown {
            line: self.error.excerpt().map(|(text, _)| NumberedLine::new(text, self.error.line())),
            error: self.error.clone(),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(formatter)
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        match (&error as &dyn std::error::Error).downcast_ref::<hullform_io::Error>() {
            Some(error) => Self { error: error.clone(), is_usage: false },
            None => Self::new(error),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{error}")]
struct Shown {
    error: hullform_io::Error,
    line: Option<NumberedLine>,
}

/// One line of a file, which miette shows under its true number.
#[derive(Debug)]
struct NumberedLine {
    text: String,
    lines_before: usize,
}

impl NumberedLine {
    fn new(text: &str, number: Option<usize>) -> Self {
        Self { text: text.to_owned(), lines_before: number.unwrap_or(1).saturating_sub(1) }
    }
}

impl SourceCode for NumberedLine {
    fn read_span<'a>(
        &'a self,
        span: &miette::SourceSpan,
        before: usize,
        after: usize,
    ) -> std::result::Result<Box<dyn miette::SpanContents<'a> + 'a>, miette::MietteError> {
        let found = self.text.read_span(span, before, after)?;
        let line = found.line() + self.lines_before;
        Ok(Box::new(miette::MietteSpanContents::new(
            found.data(),
            *found.span(),
            line,
            found.column(),
            found.line_count(),
        )))
    }
}

impl Diagnostic for Shown {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.error.help()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.line.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::at(self.error.excerpt()?.1, "here"))))
    }
}
