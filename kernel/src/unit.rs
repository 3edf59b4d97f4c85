use std::fmt;

use serde::{Deserialize, Serialize};

/// The foot and the inch in metres, by their definitions.
pub(crate) const FOOT: f64 = 0.3048;
pub(crate) const INCH: f64 = 0.0254;

/// A unit of length that a file or a table is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Unit {
    /// `m`
    #[default]
    #[serde(rename = "m")]
    Metre,
    /// `cm`
    #[serde(rename = "cm")]
    Centimetre,
    /// `mm`
    #[serde(rename = "mm")]
    Millimetre,
    /// `ft`
    #[serde(rename = "ft")]
    Foot,
    /// `in`
    #[serde(rename = "in")]
    Inch,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Self] =
        &[Self::Metre, Self::Centimetre, Self::Millimetre, Self::Foot, Self::Inch];

    /// The unit's length in metres.
    pub fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
            Self::Foot => FOOT,
            Self::Inch => INCH,
        }
    }

    /// The usual abbreviation, such as `mm`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Metre => "m",
            Self::Centimetre => "cm",
            Self::Millimetre => "mm",
            Self::Foot => "ft",
            Self::Inch => "in",
        }
    }

    /// The unit that an abbreviation stands for, in any letter case.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|unit| unit.symbol().eq_ignore_ascii_case(symbol))
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.symbol())
    }
}
