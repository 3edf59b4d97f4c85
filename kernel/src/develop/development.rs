//! A whole hull's panels.

use rayon::prelude::*;

use super::ends::{Ending, closing_face, endings};
use super::lines::Lines;
use super::panel::Plating;
use super::rails::{Rail, rails};
use super::straight::Outline;
use super::strip::Strip;
use super::{DevelopError, Panel};
use crate::Notes;
use crate::hull::{Hull, HullError, Known};
use crate::model::{Chines, Label, Model, Object};
use crate::nurbs::Curve;

/// One side of a chine hull as panels that can be bent from flat sheet, as nearly as its lines allow.
///
/// ```
/// use hullform_kernel::Notes;
/// use hullform_kernel::develop::Development;
/// use hullform_kernel::glam::dvec3;
/// use hullform_kernel::model::{ChineLine, Chines};
///
/// let line = |name: &str, breadth: f64, z: f64| {
///     let point = |x: f64| dvec3(x, breadth * (1.0 - x * x / 16.0), z);
///     ChineLine::new(name, [0.0, 1.0, 2.0, 3.0, 4.0].map(point).to_vec())
/// };
/// let skiff = Chines::new(vec![line("chine", 0.6, 0.0), line("sheer", 0.6, 0.5)]);
/// let development = Development::new(&skiff, &mut Notes::new())?;
/// let names: Vec<&str> = development.panels().iter().map(|panel| panel.name.as_str()).collect();
/// assert_eq!(names, ["flat bottom", "side", "transom"]);
/// assert!(development.panels()[1].max_warp.value < 1e-6);
/// # Ok::<(), hullform_kernel::develop::DevelopError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Development {
    pub(super) lines: Lines,
    panels: Vec<Panel>,
    /// One for each panel that lies between two rails. Those panels come first.
    pub(super) outlines: Vec<Outline>,
}

/// The rails of a hull and its two ends.
pub(super) struct Framework {
    pub(super) rails: Vec<Rail>,
    endings: [Ending; 2],
    size: f64,
}

impl Development {
    /// Finds the rulings between each two neighbouring lines, and the surfaces that they sweep.
    ///
    /// The bow may point either way and the lines may lie on either side. Where no developable
    /// surface exists, the panel is the least warped one, and [`Panel::max_warp`] says by how much.
    pub fn new(chines: &Chines, notes: &mut Notes) -> Result<Self, DevelopError> {
        let lines = Lines::new(chines, notes)?;
        let framework = Framework::new(&lines, notes)?;
        let strips = framework.strips();
        let platings = framework.platings(lines.side)?;
        let outlines = strips.iter().map(|(_, strip)| Outline::of(strip)).collect();
        let closing = framework.closing_panels(&platings, &lines)?;
        let names = framework.names(&strips);
        let named = platings.into_iter().zip(names).map(|(mut plating, name)| {
            plating.panel.name = name;
            plating.panel
        });
        let mut panels: Vec<Panel> = named.chain(closing).collect();
        number_namesakes(&mut panels);
        Ok(Self { lines, panels, outlines })
    }

    /// The panels from the keel up, and then the flat faces that close the ends.
    pub fn panels(&self) -> &[Panel] {
        &self.panels
    }

    /// The lines that were developed, from the keel up and towards greater x.
    pub fn chines(&self) -> &Chines {
        &self.lines.chines
    }

    /// One named face for each panel. Neighbours hold their common line exactly.
    pub fn model(&self) -> Model {
        model_of(&self.panels)
    }

    /// The panels as a hull, whose chines are knuckles however slight they are.
    pub fn hull(&self, baseline: f64) -> Result<Hull, HullError> {
        let known = Known { seams_are_knuckles: true, ..Known::default() };
        Ok(Hull::new(self.model(), baseline)?.knowing(known))
    }
}

pub(super) fn model_of(panels: &[Panel]) -> Model {
    let object = |panel: &Panel| Object {
        shape: panel.face.clone(),
        label: Label::new(&panel.name, "Panels"),
    };
    Model { faces: panels.iter().map(object).collect(), ..Model::new() }
}

impl Framework {
    pub(super) fn new(lines: &Lines, notes: &mut Notes) -> Result<Self, DevelopError> {
        let mut rails = rails(lines, notes)?;
        let endings = endings(lines, &mut rails, notes)?;
        Ok(Self { rails, endings, size: lines.bounds.size() })
    }

    /// Each strip, with the index of its lower rail. A flat has one wherever it has width.
    pub(super) fn strips(&self) -> Vec<(usize, Strip<'_>)> {
        let mut strips = Vec::new();
        for (index, pair) in self.rails.windows(2).enumerate() {
            let whole = Strip {
                rails: [&pair[0], &pair[1]],
                ranges: [pair[0].range, pair[1].range],
                planes: self.endings.map(|ending| ending.plane),
                size: self.size,
            };
            match &pair[1].is_apart {
                Some(is_apart) => {
                    strips.extend(parts_with_width(whole, is_apart).map(|part| (index, part)))
                }
                None => strips.push((index, whole)),
            }
        }
        strips
    }

    pub(super) fn platings(&self, side: f64) -> Result<Vec<Plating>, DevelopError> {
        let found: Vec<_> =
            self.strips().par_iter().map(|(_, strip)| Plating::best(strip, side)).collect();
        found.into_iter().collect()
    }

    fn names(&self, strips: &[(usize, Strip<'_>)]) -> Vec<String> {
        let has_flat_bottom = self.rails[1].is_apart.is_some();
        let is_flat = |index: usize| {
            let strip = strips.iter().find(|(own, _)| *own == index).map(|(_, strip)| strip);
            let across =
                strip.map(|strip| (strip.on_rail(1, 0.5)[0] - strip.on_rail(0, 0.5)[0]).abs());
            self.rails[index + 1].is_apart.is_some()
                && across.is_none_or(|across| across.z <= 0.3 * across.y)
        };
        let wide: Vec<usize> = (0..self.rails.len() - 1).filter(|&index| !is_flat(index)).collect();
        let name =
            |&(index, _): &(usize, Strip<'_>)| match wide.iter().position(|&own| own == index) {
                None if index == 0 && has_flat_bottom => "flat bottom",
                None => "chine flat",
                Some(place) if place + 1 == wide.len() => "side",
                Some(0) => "bottom",
                Some(_) => "bilge",
            };
        strips.iter().map(name).map(str::to_owned).collect()
    }

    /// The faces between the panels' ends and the centreplane: one for a flat transom, or else one
    /// for each straight edge.
    fn closing_panels(
        &self,
        platings: &[Plating],
        lines: &Lines,
    ) -> Result<Vec<Panel>, DevelopError> {
        let mut panels = Vec::new();
        for (end, outward) in [(0, -1.0), (1, 1.0)] {
            let ending = self.endings[end];
            let edges: Vec<Curve> =
                platings.iter().filter_map(|plating| plating.edges[end].clone()).collect();
            for group in edges.chunks(if ending.plane.is_some() { edges.len().max(1) } else { 1 }) {
                let face = closing_face(group, outward, lines.round_off())?;
                panels.extend(face.map(|face| Panel::flat(ending.name.to_owned(), face)));
            }
        }
        Ok(panels)
    }
}

/// The parts of a flat in which its edges are apart.
fn parts_with_width<'a>(whole: Strip<'a>, is_apart: &[bool]) -> impl Iterator<Item = Strip<'a>> {
    let (parameters, last) = (&whole.rails[1].parameters, is_apart.len() - 1);
    let tips: Vec<usize> = (0..=last).filter(|&i| i == 0 || i == last || !is_apart[i]).collect();
    let runs: Vec<[usize; 2]> = tips
        .windows(2)
        .map(|run| [run[0], run[1]])
        .filter(|run| is_apart[run[0]..=run[1]].contains(&true))
        .collect();
    runs.into_iter().filter_map(move |run| {
        let mut part = whole;
        for (end, inward) in [(0, 1.0), (1, -1.0)] {
            let tip = parameters[run[end]];
            if !is_apart[run[end]] && (tip - whole.ranges[1][end]) * inward >= 0.0 {
                (part.ranges[0][end], part.ranges[1][end], part.planes[end]) = (tip, tip, None);
            }
        }
        part.ranges.iter().all(|[start, end]| start < end).then_some(part)
    })
}

/// Numbers the panels that share a name.
fn number_namesakes(panels: &mut [Panel]) {
    let names: Vec<String> = panels.iter().map(|panel| panel.name.clone()).collect();
    for (index, panel) in panels.iter_mut().enumerate() {
        let count = |names: &[String]| names.iter().filter(|&name| *name == panel.name).count();
        if count(&names) > 1 {
            panel.name = format!("{} {}", panel.name, count(&names[..=index]));
        }
    }
}
