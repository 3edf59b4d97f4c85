//! The shape of a frame, and the table of frames.

use glam::DVec2;
use hullform_kernel::Notes;
use hullform_kernel::shop::{self, Datums, Frame, FrameOptions, Part};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use crate::outcome::count;
use crate::settings::values::{self, Parsed};
use crate::settings::{one, settings};
use crate::{Boat, Result};

settings! {
    /// The shape of each frame.
    pub struct FrameShape under "Frames" {
        /// Set the frames this far inside the hull's surface, measured along its normal
        plating: Option<f64> => one("LENGTH", values::length),
        /// Crown the deck line by this share of its breadth, as in 0.02 or 1/50
        camber: Option<f64> => one("RATIO", ratio),
        /// Make each frame a ring of this width, not solid
        ring: Option<f64> => one("LENGTH", values::positive_length),
        /// Notch for a keel of this width and depth, as in 60x20mm
        keel_notch: Option<DVec2> => one("WxD", values::size),
        /// Notch for a log against the side, above each chine
        chine_notch: Option<DVec2> => one("WxD", values::size),
        /// Notch for a clamp against the side, below each sheer
        sheer_notch: Option<DVec2> => one("WxD", values::size),
        /// Notch for this many stringers a side, evenly spaced round the girth
        stringers: Option<usize> => one("N", values::count).requires(&["stringer-notch"]),
        /// The width and depth of each stringer
        stringer_notch: Option<DVec2> => one("WxD", values::size).requires(&["stringers"]),
    }
}

impl FrameShape {
    /// The frames, inside `plating` unless the settings give another.
    pub(crate) fn make(
        &self,
        boat: &Boat,
        datums: Datums,
        plating: f64,
        notes: &mut Notes,
    ) -> Result<Vec<Frame>> {
        let mut options = FrameOptions::default();
        options.tolerance = boat.source.input.tolerance;
        options.datums = datums;
        options.plating = self.plating.unwrap_or(plating);
        options.camber = self.camber.unwrap_or(0.0);
        options.ring = self.ring;
        options.notches.keel = self.keel_notch;
        options.notches.chine = self.chine_notch;
        options.notches.sheer = self.sheer_notch;
        options.notches.stringers = self.stringers.zip(self.stringer_notch);
        shop::frames(boat.hull(notes)?, &options, notes).map_err(|error| boat.source.fault(error))
    }
}

/// A frame's breadth and height over all its parts, and their area.
fn measures(frame: &Frame) -> [f64; 3] {
    let corners = || frame.parts.iter().flat_map(Part::outline).copied();
    let size = corners().fold(DVec2::MIN, DVec2::max) - corners().fold(DVec2::MAX, DVec2::min);
    [size.x, size.y, frame.parts.iter().map(Part::area).sum()]
}

pub(crate) fn frames_table(frames: &[Frame]) -> Table {
    let headings =
        ["x (m)", "parts", "breadth (m)", "height (m)", "area (m²)", "greatest bevel (deg)"];
    let mut table = Table::new("Frames", headings);
    for frame in frames {
        let [breadth, height, area] = measures(frame).map(|value| Cell::Number(value, 3));
        let (x, bevel) = (Cell::Number(frame.x, 3), Cell::Number(frame.max_bevel, 1));
        table.rows.push(vec![x, count(frame.parts.len()), breadth, height, area, bevel]);
    }
    table
}

pub(crate) fn frames_json(frames: &[Frame]) -> Value {
    let row = |frame: &Frame| {
        let [breadth, height, area] = measures(frame);
        json!({
            "x": frame.x,
            "max_bevel": frame.max_bevel,
            "parts": frame.parts.len(),
            "breadth": breadth,
            "height": height,
            "area": area,
        })
    };
    json!({ "frames": frames.iter().map(row).collect::<Vec<_>>() })
}

fn ratio(text: &str) -> Parsed<f64> {
    let (above, below) = text.split_once(['/', ':']).unwrap_or((text, "1"));
    let ratio = values::number(above)? / values::positive_number(below)?;
    if (0.0..=0.5).contains(&ratio) {
        Ok(ratio)
    } else {
        Err("it must be from 0 to 1/2 of the breadth, as in 1/50".to_owned())
    }
}
