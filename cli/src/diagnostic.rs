//! Errors as the user sees them.

use std::fmt::Display;

use hullform_workflow::{Error, io};
use miette::{Diagnostic, LabeledSpan, SourceCode};

/// An error with the line that it points at.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub(crate) struct Shown {
    error: io::Error,
    line: Option<NumberedLine>,
}

impl Shown {
    pub(crate) fn new(error: &Error) -> Self {
        let error = error.details().clone();
        Self { line: error.excerpt().map(|(text, _)| NumberedLine::new(text, error.line())), error }
    }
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
    ) -> Result<Box<dyn miette::SpanContents<'a> + 'a>, miette::MietteError> {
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
