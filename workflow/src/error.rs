//! Why a step stopped, with the way out in the words of its settings.

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

use hullform_io::ErrorKind;
use hullform_kernel::ToleranceError;
use hullform_kernel::develop::DevelopError;
use hullform_kernel::fair::FairError;
use hullform_kernel::hull::HullError;
use hullform_kernel::hydro::HydroError;
use hullform_kernel::nurbs::NurbsError;
use hullform_kernel::plan::LinesError;
use hullform_kernel::quadrature::QuadratureError;
use hullform_kernel::shop::ShopError;
use hullform_kernel::spline::SplineError;
use hullform_viewer::ViewError;

/// The result of a step.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a step stopped: the cause, the place in a file, and the way out.
#[derive(Clone, Debug)]
pub struct Error {
    details: hullform_io::Error,
    is_usage: bool,
    /// The error of the kernel or the viewer that lies behind it.
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    /// An error in the input.
    pub fn new(cause: impl Display) -> Self {
        hullform_io::Error::new(cause).into()
    }

    /// Settings that make no sense, whatever the input.
    pub fn usage(cause: impl Display) -> Self {
        Self::new(cause).of_usage()
    }

    /// Whether the settings are at fault, and not the input.
    pub fn is_usage(&self) -> bool {
        self.is_usage
    }

    /// The kind, the line and the part of it that are at fault, and what can be done about it.
    pub fn details(&self) -> &hullform_io::Error {
        &self.details
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { details: self.details.with_help(help), ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(self, path: impl AsRef<Path>) -> Self {
        Self { details: self.details.in_file(path), ..self }
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { details: self.details.at_line(line), ..self }
    }

    fn of_usage(self) -> Self {
        Self { details: self.details.with_kind(ErrorKind::InvalidOption), is_usage: true, ..self }
    }

    fn caused_by(error: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self {
            details: hullform_io::Error::new(&error),
            is_usage: false,
            source: Some(Arc::new(error)),
        }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.details.fmt(formatter)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.source {
            Some(source) => Some(source.as_ref()),
            None => self.details.source(),
        }
    }
}

impl From<hullform_io::Error> for Error {
    fn from(details: hullform_io::Error) -> Self {
        Self { details, is_usage: false, source: None }
    }
}

macro_rules! without_help {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::caused_by(error)
            }
        }
    )*};
}

without_help!(DevelopError, NurbsError, ToleranceError);

impl From<HullError> for Error {
    fn from(error: HullError) -> Self {
        let HullError::LostFaces(faces) = &error else { return Self::caused_by(error) };
        let help = crate::input::lost_faces::way_out(faces);
        Self::caused_by(error).help(help)
    }
}

impl From<HydroError> for Error {
    fn from(error: HydroError) -> Self {
        let HydroError::Hull(HullError::LostFaces(faces)) = &error else {
            return Self::caused_by(error);
        };
        let help = crate::input::lost_faces::way_out(faces);
        Self::caused_by(error).help(help)
    }
}

impl From<FairError> for Error {
    fn from(error: FairError) -> Self {
        let help = match error {
            FairError::NotStations { .. } => {
                "give section curves in place in 3D; if the hull lies along another axis, turn it with --axes, as in --axes zxy"
            }
            FairError::Proportions { .. } => {
                "check that all lengths are in one unit, and the station and waterline spacings"
            }
            FairError::NoSolution => {
                "check the order and the signs of the offsets, or raise --smoothing"
            }
            FairError::NotRectangular { .. } => {
                "pick out a full block with --cells, write 0 in the blank cells, or use --method robust"
            }
            FairError::NetUnsuited { .. } => {
                "--net must exceed --degree, and be no larger than the grid"
            }
            _ => return Self::caused_by(error),
        };
        Self::caused_by(error).help(help)
    }
}

impl From<LinesError> for Error {
    fn from(error: LinesError) -> Self {
        let help = match error {
            LinesError::Draft { .. } => {
                "give another --draft, or say where the keel is with --baseline"
            }
            LinesError::Perpendiculars { .. } => "give --perpendiculars as x in the file",
            LinesError::Sheet { .. } => {
                "give a --paper from A4 upward that holds any --body-plan-scale; WxH is in metres, or write 900mmx600mm"
            }
            LinesError::DoesNotFit { .. } => {
                "leave out --paper or --drawing-scale, and it is chosen to suit the other"
            }
            LinesError::Count { .. } | LinesError::Value(..) => {
                return Self::caused_by(error).of_usage();
            }
            _ => return Self::caused_by(error),
        };
        Self::caused_by(error).help(help)
    }
}

impl From<QuadratureError> for Error {
    fn from(error: QuadratureError) -> Self {
        let help = match error {
            QuadratureError::TooFewOrdinates { .. } => "give more, or choose --rule trapezoid",
            QuadratureError::TooManyOrdinates(_) => "choose --rule simpson",
            QuadratureError::NotFinite(_) => {
                "check the limits; --rule gauss never samples at the limits themselves"
            }
            QuadratureError::NotConverged { .. } | QuadratureError::TooMuchWork => {
                "check that the integral exists, ask for less accuracy, or choose --rule gauss"
            }
            _ => return Self::caused_by(error),
        };
        Self::caused_by(error).help(help)
    }
}

impl From<ShopError> for Error {
    fn from(error: ShopError) -> Self {
        let help = match error {
            ShopError::Overlaps { .. } => {
                "divide the skin with --strakes or --seams, or leave this plate out with --omit"
            }
            ShopError::TooFine { .. } => {
                "give a coarser --tolerance or a coarser mesh, or divide the skin with --seams"
            }
            ShopError::Vanishes { .. } => {
                "move the station, or check the plating: a bare number is in metres"
            }
            ShopError::Severed { .. } => {
                "make the notches smaller or the ring wider, or move the station"
            }
            ShopError::HoleTooSmall { .. } => "use a narrower --kerf, or a wider --stitch-hole",
            ShopError::Strongback { .. } => {
                "give --strongback as a height on the upright boat, above its sheer"
            }
            ShopError::DoesNotFit { .. } | ShopError::TooManyPieces { .. } => {
                "use a larger --sheet"
            }
            ShopError::TooManyPages(_) => {
                "leave out --tile for a plotter, or write a .csv and mark out by hand"
            }
            ShopError::NotSimple { .. }
            | ShopError::Collision { .. }
            | ShopError::OffSheet { .. } => {
                "nothing was written; try a finer --tolerance or a wider --gap"
            }
            ShopError::Setting { .. } => {
                "lengths are in metres unless they say otherwise, as in 6mm"
            }
            _ => return Self::caused_by(error),
        };
        Self::caused_by(error).help(help)
    }
}

impl From<SplineError> for Error {
    fn from(error: SplineError) -> Self {
        let help = match error {
            SplineError::OutOfOrder { .. } | SplineError::Repeated { .. } => {
                "correct the row; or, if the line doubles back or stands upright, add --parametric"
            }
            SplineError::SamePoint { .. } => "remove the row; --knuckle marks a corner",
            SplineError::TooFewPoints(_) | SplineError::TooFewForPphWeights => "give more points",
            SplineError::TooManyPoints { .. } => {
                "thin the points, subdivide less, or choose --method smooth"
            }
            SplineError::PeriodicAtOneEnd => "give both --start periodic and --end periodic",
            SplineError::PeriodicEndsDiffer { .. } | SplineError::NotClosed => {
                "repeat the first value on the last row, or choose other ends"
            }
            SplineError::NotAKnotOnThreePoints => "add a point, or make one end natural",
            SplineError::NoConvexCurve | SplineError::CannotStayNear => {
                "allow a larger --max-deviation, or hold fewer points"
            }
            SplineError::IllConditioned => "give a smaller --rho",
            _ => "see `hullform curve --help`",
        };
        Self::caused_by(error).help(help)
    }
}

impl From<ViewError> for Error {
    fn from(error: ViewError) -> Self {
        let help = match error {
            ViewError::NoDisplay | ViewError::Window(_) => {
                "use -o picture.png, which needs no display"
            }
            ViewError::NoPlates => "`hullform fair` makes surfaces of a mesh",
            ViewError::Size { .. } | ViewError::Value(..) => {
                return Self::caused_by(error).of_usage();
            }
            _ => return Self::caused_by(error),
        };
        Self::caused_by(error).help(help)
    }
}
