use glam::DVec3;

use crate::hull::HullError;
use crate::mesh::MeshError;
use crate::{ToleranceError, limits};

/// Why a template cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum ShopError {
    #[error("the {name} cannot be {}", *value as f32)]
    Setting { name: &'static str, value: f64 },
    #[error("there is no part to make")]
    NoParts,
    #[error("`{part}` cannot be flattened: it would fold or lie over itself")]
    Overlaps { part: String },
    #[error("`{part}` cannot be flattened: the surface folds in its {area:.2} m² about x = {:.2}, y = {:.2}, z = {:.2} m", at.x, at.y, at.z)]
    Folds { part: String, at: DVec3, area: f64 },
    #[error("`{part}` has too many triangles to be flattened")]
    TooFine { part: String },
    #[error("nothing is left of `{part}` inside the plating")]
    Vanishes { part: String },
    #[error("`{part}` has a hole that is narrower than the kerf")]
    HoleTooSmall { part: String },
    #[error(
        "the strongback at z = {datum:.3} m must be above {least:.3} m, to clear the upturned hull"
    )]
    Strongback { datum: f64, least: f64 },
    #[error("a puzzle joint {:.1} mm long has teeth too small for this stock and tool; it needs {:.0} mm", 1e3 * lap, (1e3 * least).ceil())]
    SmallTeeth { lap: f64, least: f64 },
    #[error("the chosen joints of `{part}` are so close together that their laps would meet")]
    CloseJoints { part: String },
    #[error("the notches cut `{part}` through")]
    Severed { part: String },
    #[error("`{part}` measures {length:.3} by {width:.3} m and does not fit the sheet")]
    DoesNotFit { part: String, length: f64, width: f64 },
    #[error("with `{part}` there would be more pieces than the limit of {max}", max = limits::LIST_LENGTH)]
    TooManyPieces { part: String },
    #[error("there would be about {0:.0} pages, more than the limit of {max}", max = limits::LIST_LENGTH)]
    TooManyPages(f64),
    #[error("the outline of `{part}` encloses nothing, or crosses itself")]
    NotSimple { part: String },
    #[error("`{first}` and `{second}` overlap on their sheet")]
    Collision { first: String, second: String },
    #[error("`{part}` reaches outside its sheet")]
    OffSheet { part: String },
    #[error(transparent)]
    Hull(#[from] HullError),
    #[error(transparent)]
    Mesh(#[from] MeshError),
    #[error(transparent)]
    Tolerance(#[from] ToleranceError),
}

/// Refuses the first setting that is not usable. Each is its name, its value and whether it is.
pub(super) fn check_settings(
    settings: impl IntoIterator<Item = (&'static str, f64, bool)>,
) -> Result<(), ShopError> {
    let unusable = settings.into_iter().find(|&(.., is_usable)| !is_usable);
    unusable.map_or(Ok(()), |(name, value, _)| Err(ShopError::Setting { name, value }))
}

/// Refuses the first value that is negative, not a number, or beyond any real length.
pub(super) fn check_lengths(
    lengths: impl IntoIterator<Item = (&'static str, f64)>,
) -> Result<(), ShopError> {
    let usable = 0.0..=limits::COORDINATE;
    check_settings(lengths.into_iter().map(|(name, value)| (name, value, usable.contains(&value))))
}

/// Refuses the first place that is not a number.
pub(super) fn check_places(
    name: &'static str,
    places: impl IntoIterator<Item = f64>,
) -> Result<(), ShopError> {
    check_settings(places.into_iter().map(|value| (name, value, value.is_finite())))
}
