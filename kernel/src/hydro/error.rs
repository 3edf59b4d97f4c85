use crate::hull::HullError;
use crate::quadrature::QuadratureError;

/// Why a hull cannot be floated as asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant and fields")]
pub enum HydroError {
    #[error(transparent)]
    Hull(#[from] HullError),
    #[error(transparent)]
    Quadrature(#[from] QuadratureError),
    #[error("the table has no waterline at a draft of {draft} m")]
    NotAWaterline { draft: f64 },
    #[error("the skin encloses no volume")]
    NoVolume,
    #[error(
        "at a draft of {draft} m the hull is out of the water: it first touches at {least:.4} m"
    )]
    Dry { draft: f64, least: f64 },
    #[error("{displacement} t sinks the hull, which displaces {most:.3} t when wholly under water")]
    Sinks { displacement: f64, most: f64 },
    #[error("the {name} cannot be {value}")]
    OutOfRange { name: &'static str, value: f64 },
    #[error(
        "no floating position was found at {heel:.1} degrees of heel: the centres of buoyancy and gravity stayed {residual:.2e} m apart"
    )]
    NoBalance { heel: f64, residual: f64 },
    #[error("the hull capsizes or stands on end with this centre of gravity")]
    Capsizes,
    #[error("at {displacement} t the water comes over the rim of the boat, which fills and sinks")]
    Swamped { displacement: f64 },
}

/// The value, if it lies in the range.
pub(super) fn within(
    name: &'static str,
    value: f64,
    range: impl std::ops::RangeBounds<f64>,
) -> Result<f64, HydroError> {
    if range.contains(&value) { Ok(value) } else { Err(HydroError::OutOfRange { name, value }) }
}
