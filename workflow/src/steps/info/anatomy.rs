//! A hull's anatomy, in words and in JSON.

use hullform_kernel::hull::{Bow, Hull, KnuckleAngles, Line, LineKind, Zone};
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Bounds, Notes, Tolerance};
use serde_json::{Value, json};

use super::table::of_facts;
use crate::Result;
use crate::settings::values::bow_name;

/// Each zone, with its key in the JSON.
const ZONES: [(Zone, &str); 6] = [
    (Zone::Shell, "shell"),
    (Zone::FlatOfBottom, "flat_of_bottom"),
    (Zone::FlatOfSide, "flat_of_side"),
    (Zone::Transom, "transom"),
    (Zone::Deck, "deck"),
    (Zone::DeckStructure, "deck_structure"),
];

/// What every step takes a hull to be. [`Hull::anatomy`] explains each member.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Understood {
    /// The way that the bow points.
    pub bow: Bow,
    /// The y of the plane of symmetry.
    pub centreplane: f64,
    /// The box round each separate body.
    pub bodies: Vec<Bounds>,
    /// The height from which drafts are measured.
    pub baseline: f64,
    /// The z from which the draft of the form coefficients is measured.
    pub moulded_base: f64,
    /// The design waterline's height above the baseline.
    pub design_draft: f64,
    /// The turns above which the skin has a knuckle.
    pub knuckle_angles: KnuckleAngles,
    /// The named lines, on as much of the hull as the files hold.
    pub lines: Vec<Line>,
    areas: [f64; ZONES.len()],
    profile_length: f64,
    is_bow_assumed: bool,
    is_draft_assumed: bool,
    has_faces: bool,
    has_meshes: bool,
}

impl Understood {
    pub(super) fn new(hull: &Hull) -> Result<Self> {
        let (anatomy, [mut of_bow, mut of_draft]) = (hull.anatomy()?, [Notes::new(), Notes::new()]);
        let profile = anatomy.profile(Tolerance::for_meshes(hull.bounds().size()))?;
        let sides = profile.iter().flat_map(|points| points.array_windows());
        Ok(Self {
            bow: anatomy.bow(&mut of_bow)?,
            centreplane: anatomy.centreplane(),
            bodies: anatomy.bodies(),
            baseline: hull.baseline(),
            moulded_base: anatomy.moulded_base(),
            design_draft: anatomy.design_draft(&mut of_draft),
            knuckle_angles: anatomy.knuckle_angles(),
            lines: anatomy.lines().to_vec(),
            areas: ZONES.map(|(zone, _)| anatomy.area(zone)),
            profile_length: sides.fold(0.0, |sum, [from, to]| sum + from.distance(*to)),
            is_bow_assumed: !of_bow.is_empty(),
            is_draft_assumed: !of_draft.is_empty(),
            has_faces: !hull.model().faces.is_empty(),
            has_meshes: !hull.model().meshes.is_empty(),
        })
    }

    /// The area of one zone, on both sides.
    pub fn area(&self, zone: Zone) -> f64 {
        ZONES.iter().zip(self.areas).find(|(own, _)| own.0 == zone).map_or(0.0, |(_, area)| area)
    }

    pub(super) fn json(&self) -> Value {
        let body = |bounds: &Bounds| json!({ "centreplane": bounds.centre().y, "bounds": [bounds.min, bounds.max] });
        let line = |line: &Line| {
            json!({
                "kind": line.kind.name(),
                "open": line.is_open,
                "length": line.length(),
                "ends": [line.points.first(), line.points.last()],
            })
        };
        let KnuckleAngles { seams, kinks, facets, .. } = self.knuckle_angles;
        json!({
            "bow": bow_name(self.bow),
            "centreplane": self.centreplane,
            "bodies": self.bodies.iter().map(body).collect::<Value>(),
            "baseline": self.baseline,
            "moulded_base": self.moulded_base,
            "design_draft": self.design_draft,
            "knuckle_angles": { "seams": seams, "kinks": kinks, "facets": facets },
            "areas": ZONES.iter().zip(self.areas).map(|(zone, area)| (zone.1, area)).collect::<Value>(),
            "lines": self.lines.iter().map(line).collect::<Value>(),
        })
    }

    pub(super) fn table(&self) -> Table {
        let metres = |value: f64| Cell::Number(value, 3);
        let assumed = |is_assumed: bool, why: &'static str| if is_assumed { why } else { "" };
        let mut facts = vec![
            (
                "bow",
                format!(
                    "towards {}{}",
                    bow_name(self.bow),
                    assumed(self.is_bow_assumed, " (assumed: the ends are alike)")
                ),
            ),
            ("centreplane", format!("y = {} m", metres(self.centreplane))),
            ("bodies", self.bodies_in_words()),
            ("baseline", self.baseline_in_words()),
            (
                "design waterline",
                format!(
                    "{} m above the baseline{}",
                    metres(self.design_draft),
                    assumed(self.is_draft_assumed, " (assumed)")
                ),
            ),
            ("profile", format!("{} m long", metres(self.profile_length))),
            ("deck", self.closure(Zone::Deck, LineKind::Sheer)),
            ("transom", self.closure(Zone::Transom, LineKind::Transom)),
            ("knuckles", self.knuckles_in_words()),
        ];
        let zones = [
            ("flat of bottom", Zone::FlatOfBottom),
            ("flat of side", Zone::FlatOfSide),
            ("deck structures", Zone::DeckStructure),
        ];
        let present = zones.into_iter().filter(|&(_, zone)| self.area(zone) > 0.0);
        facts.extend(present.map(|(name, zone)| (name, format!("{:.3} m²", self.area(zone)))));
        let holes = self.open_length(LineKind::Hole);
        facts.extend((holes > 0.0).then(|| ("holes", format!("{holes:.3} m of edge"))));
        of_facts("Understood as", facts)
    }

    fn open_length(&self, kind: LineKind) -> f64 {
        self.lines.iter().filter(|line| line.kind == kind && line.is_open).map(Line::length).sum()
    }

    fn bodies_in_words(&self) -> String {
        let planes = self.bodies.iter().map(|body| Cell::Number(body.centre().y, 3).to_string());
        match self.bodies.len() {
            1 => "one".to_owned(),
            count => format!("{count}, about y = {} m", planes.collect::<Vec<_>>().join(", ")),
        }
    }

    fn baseline_in_words(&self) -> String {
        let [baseline, base] =
            [self.baseline, self.moulded_base].map(|z| Cell::Number(z, 3).to_string());
        if baseline == base {
            format!("z = {baseline} m")
        } else {
            format!("z = {baseline} m; coefficients are measured from the keel, at z = {base} m")
        }
    }

    /// A deck or a transom: its area if it is modelled, or else whether the skin is open there.
    fn closure(&self, zone: Zone, edge: LineKind) -> String {
        match (self.area(zone), self.open_length(edge) > 0.0) {
            (0.0, true) => "open".to_owned(),
            (0.0, false) => "none".to_owned(),
            (area, true) if zone == Zone::Deck => format!("{area:.3} m², and partly open"),
            (area, _) => format!("{area:.3} m²"),
        }
    }

    fn knuckles_in_words(&self) -> String {
        let KnuckleAngles { seams, kinks, facets, .. } = self.knuckle_angles;
        let angles =
            [(self.has_faces, seams.min(kinks), "faces"), (self.has_meshes, facets, "facets")];
        let rules = angles
            .into_iter()
            .filter(|rule| rule.0)
            .map(|(_, angle, what)| format!("{what} turn by over {angle:.1}°"));
        let rule = rules.collect::<Vec<_>>().join(" or ");
        let lengths: Vec<f64> = self
            .lines
            .iter()
            .filter(|line| line.kind == LineKind::Knuckle)
            .map(Line::length)
            .collect();
        match lengths.len() {
            0 => format!("none, which is where {rule}"),
            count => format!("{count}, {:.3} m in all, where {rule}", lengths.iter().sum::<f64>()),
        }
    }
}
