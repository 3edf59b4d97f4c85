//! How the plates are to meet each other.

use hullform_kernel::shop::{PlateOptions, Stitches, TransomFit};

use crate::settings::{choice, lists, one, settings, switch, values};

settings! {
    /// How the plates meet at their seams, and where their joints go.
    pub struct Assembly under "Fit and joints" {
        /// Cut the plates to the drawn corners, to be bevelled, not to meet at their inside corners
        outside_size: bool => switch(),
        /// How the transom meets the other plates [default: inside, or corner with --moulded]
        transom_fit: Option<TransomFit> => choice("FIT", [
            ("inside", TransomFit::Inside, "The sides and bottom run on to its outer face"),
            ("over", TransomFit::Over, "It covers their ends"),
            ("corner", TransomFit::Corner, "They touch at the inside corner, as for welding"),
        ]).conflicts(&["outside-size"]),
        /// The transom's own thickness [default: --thickness]
        transom_thickness: Option<f64> => one("LENGTH", values::positive_length).requires(&["thickness"]),
        /// Join the plates at these x [default: where a --sheet needs it, clear of the frames]
        joints: Vec<f64> => lists(values::lengths),
        /// Drill pairs of stitch holes this far apart along every seam
        stitches: Option<f64> => one("SPACING", values::positive_length),
        /// The diameter of a stitch hole [default: 2mm]
        stitch_hole: Option<f64> => one("LENGTH", values::positive_length).requires(&["stitches"]),
        /// The distance of a stitch hole from the edge [default: 10mm]
        stitch_inset: Option<f64> => one("LENGTH", values::positive_length).requires(&["stitches"]),
        /// Make lapstrake planks, each lapping the one below by this much
        lap: Option<f64> => one("LENGTH", values::positive_length).requires(&["thickness"]).conflicts(&["strakes"]),
    }
}

impl Assembly {
    pub(super) fn apply_to(&self, options: &mut PlateOptions) {
        options.outside_size = self.outside_size;
        options.transom_fit = self.transom_fit;
        options.transom_thickness = self.transom_thickness;
        options.joints.clone_from(&self.joints);
        options.lap = self.lap;
        options.stitches = self.stitches.map(|spacing| {
            let mut stitches = Stitches::every(spacing);
            stitches.diameter = self.stitch_hole.unwrap_or(stitches.diameter);
            stitches.inset = self.stitch_inset.unwrap_or(stitches.inset);
            stitches
        });
    }
}
