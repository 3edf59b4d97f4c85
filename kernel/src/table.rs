//! Results in rows and columns, for the terminal, CSV and the report alike.

/// A table of results.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// What the table shows.
    pub title: String,
    /// One heading for each column, with its unit in brackets: `draft (m)`.
    pub headings: Vec<String>,
    /// The cells, row by row.
    pub rows: Vec<Vec<Cell>>,
}

/// One entry of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Empty,
    /// Words. They may come from a user's file, so writers escape them.
    Text(String),
    /// A value, and the decimals worth showing.
    Number(f64, usize),
}

impl Table {
    /// A table with no rows yet.
    pub fn new(title: impl Into<String>, headings: impl IntoIterator<Item: Into<String>>) -> Self {
        let headings = headings.into_iter().map(Into::into).collect();
        Self { title: title.into(), headings, rows: Vec::new() }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl std::fmt::Display for Cell {
    /// Never shows `NaN`, `inf` or a negative zero: a value that is not finite is left blank.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => formatter.pad(text),
            Self::Number(value, decimals) if value.is_finite() => {
                let text = format!("{value:.decimals$}");
                let is_zero = !text.bytes().any(|digit| matches!(digit, b'1'..=b'9'));
                formatter.pad(if is_zero { text.trim_start_matches('-') } else { &text })
            }
            Self::Empty | Self::Number(..) => formatter.pad(""),
        }
    }
}

/// A number with no more decimals than it needs, and `decimals` at most, which must not be zero.
pub(crate) fn trimmed(value: f64, decimals: usize) -> String {
    Cell::Number(value, decimals).to_string().trim_end_matches('0').trim_end_matches('.').to_owned()
}
