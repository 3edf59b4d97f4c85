//! Which steps `build` runs.

use hullform_kernel::{Unit, UnitSystem};

use crate::settings::{choice, choices, one, settings, values};

settings! {
    /// The settings of [`build`](crate::build).
    pub struct Settings {
        /// Steps to leave out
        skip: Vec<Step> => choices("STEPS", Step::ALL.map(|step| (step.name(), step, ""))),
        /// The unit of the CAD and cut files written: m, cm, mm, ft or in
        output_units: Option<Unit> => one("UNIT", values::unit),
        /// The units of the lines plan, the hydrostatics, the stability and the report [default: metric]
        unit_system: Option<UnitSystem> => choice("SYSTEM", values::UNIT_SYSTEMS),
    }
}

/// A step of [`build`](crate::build) that can be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the step that it is named for")]
pub enum Step {
    Sections,
    Offsets,
    Lines,
    Hydro,
    Stability,
    Plates,
    Frames,
    Report,
    Rhino,
}

impl Step {
    /// In the order in which they run.
    pub(crate) const ALL: [Self; 9] = [
        Self::Sections,
        Self::Offsets,
        Self::Lines,
        Self::Hydro,
        Self::Stability,
        Self::Plates,
        Self::Frames,
        Self::Rhino,
        Self::Report,
    ];

    /// Its name, which is also that of its table in a project file and of its key in the JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sections => "sections",
            Self::Offsets => "offsets",
            Self::Lines => "lines",
            Self::Hydro => "hydro",
            Self::Stability => "stability",
            Self::Plates => "plates",
            Self::Frames => "frames",
            Self::Report => "report",
            Self::Rhino => "rhino",
        }
    }
}
