//! What the user should know when a flaw of the skin lies under water.

use glam::DVec3;

use super::Body;
use super::immersion::Immersion;
use crate::hull::{Closure, RimKind, Shell, place};

/// Points of each kind of flaw, measured from the body's origin.
#[derive(Clone, Debug)]
pub(super) struct Flaws {
    pub(super) deck_edge: Vec<DVec3>,
    open_end: Vec<DVec3>,
    holes: Vec<DVec3>,
    hidden: Vec<DVec3>,
    overlapped: Vec<DVec3>,
}

impl Flaws {
    pub(super) fn new(shell: &Shell, closure: &Closure, origin: DVec3) -> Self {
        let both_sides = |points: &[DVec3]| -> Vec<DVec3> {
            let images =
                points.iter().filter(|_| shell.is_half).map(|point| point.with_y(-point.y));
            points.iter().copied().chain(images).map(|point| point - origin).collect()
        };
        let rim = |kind| {
            both_sides(
                &closure
                    .rims
                    .iter()
                    .filter(|rim| rim.kind == kind)
                    .flat_map(|rim| rim.ends)
                    .collect::<Vec<_>>(),
            )
        };
        Self {
            deck_edge: rim(RimKind::Deck),
            open_end: rim(RimKind::End),
            holes: rim(RimKind::Hole),
            hidden: both_sides(&shell.hidden),
            overlapped: both_sides(&shell.overlapped),
        }
    }
}

impl Body {
    /// How far the water may stand over an open edge that is only meant to be level with it.
    pub(super) fn deck_slack(&self) -> f64 {
        1e-3 * self.bounds.extent().z
    }

    /// The warnings that apply to one waterplane. None holds a figure that changes with the draft,
    /// so that a table of drafts says each once.
    pub(super) fn warnings(&self, immersion: &Immersion) -> Vec<String> {
        let (up, flaws) = (immersion.attitude.up, &self.flaws);
        let deepest = |points: &[DVec3]| {
            let lowest = points.iter().copied().min_by(|a, b| up.dot(*a).total_cmp(&up.dot(*b)))?;
            (up.dot(lowest) < immersion.level - self.deck_slack())
                .then(|| place(lowest + self.origin))
        };
        let over_deck = deepest(&flaws.deck_edge);
        let is_over_deck = over_deck.is_some();
        let mut warnings = vec![
            over_deck.map(|at| format!("the water is over the open deck's edge at {at}; the hull is taken as decked, so do not use those results for an open boat")),
            deepest(&flaws.open_end).map(|at| format!("an open end is under water from {at}; it is closed straight across, and adds no wetted area, which suits a transom; if the hull goes on there, add the missing faces")),
            deepest(&flaws.holes).filter(|_| !is_over_deck).map(|at| format!("the skin has a hole or a gap under water at {at}; it is patched straight across, so look at it with `hullform view --show open-edges`, and mend it if it is large")),
            deepest(&flaws.overlapped).map(|at| format!("faces overlap under water near {at}; the wetted area counts both, and the volume may, so trim them, or leave one out with --exclude-layer")),
            deepest(&flaws.hidden).filter(|_| immersion.plane_area > 0.0 && !is_over_deck).map(|at| {
                format!("skin near {at} cannot be seen from the sea: if a surface passes through itself there, the part inside is counted twice; look there, and trim it if it does")
            }),
        ];
        // Two volumes that are found in different ways agree unless the skin is faulty.
        let disagreement = (immersion.skin_volume / immersion.volume - 1.0).abs();
        if up == DVec3::Z && !is_over_deck && disagreement > 1e-3 {
            let size = if disagreement > 0.01 { "1 %" } else { "0.1 %" };
            warnings.push(Some(format!("the volume of the closed hull and that of its skin alone differ by more than {size}, which shows a hole or an overlap; `hullform info` and `hullform view --show open-edges` help to find it")));
        }
        warnings.into_iter().flatten().collect()
    }
}
