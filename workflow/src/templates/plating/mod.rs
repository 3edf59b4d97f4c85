//! How the skin is divided into plates, which `plates` cuts out and `view` shows on the hull.

mod assembly;
mod limits;
mod seams;
mod shell;

use std::path::PathBuf;

use hullform_kernel::shop::{self, Flattening, PlateOptions, Plating};

pub use self::assembly::Assembly;
pub use self::limits::{Limits, MaterialKind};
pub use self::shell::ShellPlating;
use crate::settings::{Group, Settings as _, names, one, path, settings, switch, values};
use crate::{Boat, Cutting, Datums, Error, FrameShape, Job, Result};

settings! {
    /// How the skin is divided and flattened, how it is judged, and how it is cut.
    pub struct Settings {
        /// Also draw where the plates must stretch and shrink: .svg or .pdf
        strain_map: Option<PathBuf> => path("FILE"),
        /// Also write the table of plates: .csv
        report: Option<PathBuf> => path("FILE"),
        /// Also draw where every piece goes and which sheet it is on: .pdf or .svg
        key_plan: Option<PathBuf> => path("FILE"),
        /// Also write the bill of materials: .csv
        bill: Option<PathBuf> => path("FILE"),
        /// Also write each piece as triangles, on the hull (v) and flat (vt): .obj
        mesh: Option<PathBuf> => path("FILE"),
        /// Make the plates of one side only
        one_side: bool => switch(),
        /// Line off a round-bilge hull into this many strakes a side
        strakes: Option<usize> => one("N", values::count),
        /// Cut the skin along the curves in this file: IGES, DXF, or a `line,x,y,z` table in metres
        seams: Option<PathBuf> => path("FILE"),
        /// Flatten so that forming only stretches the plates, for wheeling
        stretch_only: bool => switch(),
        /// Flatten at least strain, even if mating edges then differ in length
        free_edges: bool => switch().conflicts(&["stretch-only"]),
        /// The plates' thickness; they are developed at the middle of it
        thickness: Option<f64> => one("LENGTH", values::length),
        /// The hull is drawn to the inside of its plates, as metal hulls are
        moulded: bool => switch(),
        /// Leave this much spare all round each plate, and mark the finished edge
        margin: Option<f64> => one("LENGTH", values::length),
        /// Leave out the plates whose names begin with these words
        omit: Vec<String> => names("NAMES"),
        /// Lay out a frame for each station among the plates, inside their thickness
        with_frames: bool => switch(),
        /// How the plates meet
        assembly: Assembly => Group,
        /// What goes with a shell
        shell: ShellPlating => Group,
        /// Where frames stand, and what is marked on the plates
        datums: Datums => Group,
        /// What the plates are judged by
        limits: Limits => Group,
        /// The shape of each frame
        frames: FrameShape => Group,
        /// How the parts are laid out and cut
        cutting: Cutting => Group,
    }
}

impl Settings {
    /// How far inside the drawn surface the frames lie.
    pub(crate) fn plating(&self) -> f64 {
        self.thickness.filter(|_| !self.moulded).unwrap_or(0.0)
    }

    pub(crate) fn options(&self, boat: &Boat, job: &mut Job) -> Result<PlateOptions> {
        self.check()?;
        let unmarked = FrameShape { stringers: None, stringer_notch: None, ..self.frames.clone() };
        if unmarked != FrameShape::default() && !self.with_frames {
            return Err(Error::usage("the flags that shape frames do nothing without frames")
                .help("add --with-frames"));
        }
        let mut options = PlateOptions::default();
        options.datums = self.datums.of(boat, &mut job.notes)?;
        options.tolerance = boat.source.input.tolerance;
        options.one_side = self.one_side;
        options.strakes = self.strakes;
        options.seams =
            self.seams.as_deref().map_or(Ok(Vec::new()), |path| seams::read(path, job))?;
        options.flattening = match (self.stretch_only, self.free_edges) {
            (true, _) => Flattening::StretchOnly,
            (_, true) => Flattening::LeastStrain,
            _ => Flattening::MatchedEdges,
        };
        options.thickness = self.thickness.unwrap_or(0.0);
        options.moulded = self.moulded;
        options.margin = self.margin.unwrap_or(0.0);
        options.omit.clone_from(&self.omit);
        options.joints_at_seams = self.cutting.has_laps();
        options.stringers = self.frames.stringers().or(boat.design.stringers);
        options.shell = self.shell(boat, job)?;
        self.assembly.apply_to(&mut options);
        Ok(options)
    }
}

pub(crate) fn flatten(boat: &Boat, options: &PlateOptions, job: &mut Job) -> Result<Plating> {
    let hull = boat.hull(&mut job.notes)?;
    shop::plates(hull, options, &mut job.notes).map_err(|error| boat.source.fault(error))
}
