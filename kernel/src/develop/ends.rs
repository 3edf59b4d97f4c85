//! How the hull is closed at each end: by a flat or a curved transom, or by a stem.

use glam::{DMat3, DVec3, dvec3};

use super::DevelopError;
use super::lines::Lines;
use super::rails::Rail;
use super::trim::Trim;
use crate::Notes;
use crate::hull::{Plane, is_transom_wide};
use crate::numerics::{outer_product, root_between};

/// Lines that end within this share of the hull's size of one transom, or of each other, end there.
pub(super) const FLATNESS: f64 = 2e-3;
/// No transom leans by more than this run for its rise, about 63 degrees.
const MOST_RAKE: f64 = 2.0;
/// No transom is bent to a radius of less than this many half-breadths.
const TIGHTEST: f64 = 1.1;
/// A deck that stops this share of the length short of the sheer's end is open there.
const SHORT: f64 = 0.05;

/// One end of the hull.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ending {
    /// What the faces that close it are called.
    pub(super) name: &'static str,
    /// What cuts the panels, if it is a transom in one piece.
    pub(super) transom: Option<Trim>,
    pub(super) is_stem: bool,
}

/// Whether a rail, which follows that of the sheer if `is_deck`, runs to an end of the hull.
pub(super) fn reaches(rail: &Rail, sheer: &Rail, is_deck: bool, end: usize) -> bool {
    let short_by = (sheer.end(end).x - rail.end(end).x) / (sheer.end(end).x - sheer.end(1 - end).x);
    !is_deck || short_by < SHORT
}

/// The ends at the least and the greatest x. Rails are shortened or lengthened to meet a transom.
/// `sheer` is the index of the sheer's rail.
pub(super) fn endings(
    lines: &Lines,
    rails: &mut [Rail],
    sheer: usize,
    notes: &mut Notes,
) -> Result<[Ending; 2], DevelopError> {
    let reaching = [0, 1].map(|end| {
        let reaches = |&index: &usize| reaches(&rails[index], &rails[sheer], index > sheer, end);
        (0..rails.len()).filter(reaches).collect::<Vec<_>>()
    });
    let tips = [0, 1]
        .map(|end| reaching[end].iter().map(|&index| rails[index].end(end)).collect::<Vec<_>>());
    let breadths =
        tips.each_ref().map(|tips| tips.iter().map(|tip| tip.y.abs()).fold(0.0, f64::max));
    let stated_end = lines.chines.transom.map(|x| usize::from(x > lines.bounds.centre().x));
    let stern = stated_end.unwrap_or(usize::from(breadths[1] > breadths[0]));
    let mut ending = |end: usize| {
        let stated =
            if end == stern { stated(lines, &tips[end], &rails[sheer], end)? } else { None };
        if stated.is_none() && !is_transom_wide(breadths[end], lines.half_breadth()) {
            return Ok(Ending { name: "stem", transom: None, is_stem: true });
        }
        let name = if end == stern { "transom" } else { "bow transom" };
        let found = || {
            plane_through(&tips[end], lines)
                .map(Trim::flat)
                .or_else(|| cylinder_through(&tips[end], end, lines))
        };
        let Some(transom) = stated.or_else(found) else {
            notes.repaired(format!(
                "the lines do not end in one plane at x = {:.3} m, so straight edges join their ends, and flat facets close the hull there",
                rails[sheer].end(end).x
            ));
            return Ok(Ending { name, transom: None, is_stem: false });
        };
        if let Some(radius) = transom.radius.filter(|_| stated.is_none()) {
            notes.assumed(format!("the lines do not end in one plane, but on a {name} that is curved to a radius of {:.3} m", radius.abs()));
        }
        for &index in &reaching[end] {
            let (rail, before) = (&rails[index], rails[index].end(end));
            rails[index].range[end] = crossing(rail, end, transom, lines.round_off())?;
            let moved = before.distance(rails[index].end(end));
            if stated.is_none() && moved > 1e-5 * lines.bounds.size() {
                notes.repaired(format!(
                    "the end of `{}` was moved {:.1} mm along it, to lie in the {name}",
                    rails[index].name,
                    moved * 1e3
                ));
            }
        }
        Ok::<_, DevelopError>(Ending { name, transom: Some(transom), is_stem: false })
    };
    Ok([ending(0)?, ending(1)?])
}

/// The transom that the hull's place, rake or radius for one describes. What is not given is as the
/// lines end.
fn stated(
    lines: &Lines,
    tips: &[DVec3],
    sheer: &Rail,
    end: usize,
) -> Result<Option<Trim>, DevelopError> {
    let (chines, outward) = (&lines.chines, if end == 0 { -1.0 } else { 1.0 });
    if chines.transom.or(chines.transom_rake).or(chines.transom_radius).is_none() {
        return Ok(None);
    }
    let upright = chines.transom.map(Plane::station);
    let plane =
        upright.or_else(|| plane_through(tips, lines)).unwrap_or(Plane::station(sheer.end(end).x));
    let corner = sheer.curve.point(crossing(sheer, end, Trim::flat(plane), lines.round_off())?);
    let plane = match chines.transom_rake {
        Some(value) if value.is_nan() || value.abs() > MOST_RAKE.atan().to_degrees() => {
            return Err(DevelopError::Transom { name: "rake in degrees", value });
        }
        Some(degrees) => {
            Plane::new(corner, dvec3(1.0, 0.0, -outward * degrees.to_radians().tan()))?
        }
        None => plane,
    };
    match chines.transom_radius {
        Some(value) if !(value > TIGHTEST * corner.y.abs() && value.is_finite()) => {
            Err(DevelopError::Transom { name: "radius in metres on so wide a stern", value })
        }
        radius => {
            Ok(Some(Trim { radius: radius.map(|radius| outward * radius), ..Trim::flat(plane) }))
        }
    }
}

/// The athwartships plane, upright or raked, in which the lines end, if there is one.
fn plane_through(tips: &[DVec3], lines: &Lines) -> Option<Plane> {
    let centre = tips.iter().sum::<DVec3>() / tips.len() as f64;
    let moment: DVec3 = tips.iter().map(|&tip| (tip - centre) * (tip.z - centre.z)).sum();
    let is_upright = tips.iter().all(|tip| (tip.x - centre.x).abs() <= lines.round_off());
    let rake = moment.x / moment.z;
    let plane = match is_upright {
        true => Plane::station(tips[tips.len() - 1].x),
        false => {
            Plane::new(centre, dvec3(1.0, 0.0, -rake)).ok().filter(|_| rake.abs() < MOST_RAKE)?
        }
    };
    let is_near = |&tip: &DVec3| plane.height_of(tip).abs() <= FLATNESS * lines.bounds.size();
    tips.iter().all(is_near).then_some(plane)
}

/// The cylinder on which the lines end, if there is one that bulges outward.
fn cylinder_through(tips: &[DVec3], end: usize, lines: &Lines) -> Option<Trim> {
    let (origin, outward) = (tips[0].with_y(0.0), if end == 0 { -1.0 } else { 1.0 });
    let breadth = tips.iter().map(|tip| tip.y.abs()).fold(0.0, f64::max);
    let (mut curvature, mut plane) = (0.0_f64, Plane::station(origin.x));
    // Linear in x, the rake and the curvature, once the circle's departure from a parabola is known.
    for _ in 0..30 {
        let (mut matrix, mut sums) = (DMat3::ZERO, DVec3::ZERO);
        for tip in tips {
            let sag = tip.y * tip.y / (1.0 + (1.0 - (curvature * tip.y).powi(2)).sqrt());
            let terms = dvec3(1.0, tip.z - origin.z, -outward * sag / plane.normal().x);
            matrix += outer_product(terms, terms);
            sums += terms * (tip.x - origin.x);
        }
        let found = matrix.inverse() * sums;
        if !(found.y.abs() < MOST_RAKE && found.z > 0.0 && found.z * breadth * TIGHTEST < 1.0) {
            return None;
        }
        (curvature, plane) =
            (found.z, Plane::new(origin + DVec3::X * found.x, dvec3(1.0, 0.0, -found.y)).ok()?);
    }
    let trim = Trim { radius: Some(outward / curvature), ..Trim::flat(plane) };
    tips.iter()
        .all(|&tip| trim.height_of(tip).abs() <= FLATNESS * lines.bounds.size())
        .then_some(trim)
}

/// The parameter at which a rail passes through a transom.
fn crossing(rail: &Rail, end: usize, transom: Trim, round_off: f64) -> Result<f64, DevelopError> {
    let height = |t: f64| transom.height_of(rail.curve.point(t));
    let (own, inward) = (rail.range[end], rail.range[1 - end] - rail.range[end]);
    if height(own).abs() <= round_off {
        return Ok(own);
    }
    let is_past = (height(own) < 0.0) == (end == 0);
    let other = own + inward * if is_past { 0.6 } else { -0.15 };
    if (height(own) < 0.0) == (height(other) < 0.0) {
        return Err(DevelopError::MissesTransom(rail.name.clone()));
    }
    let root = root_between(height, (own, height(own)), (other, height(other)), 1e-6 * round_off);
    // A point of the line is a knot, and a knot a hair from the end would make a sliver of a span.
    let given = rail.parameters.iter().find(|&&t| (t - root).abs() <= round_off);
    Ok(given.copied().unwrap_or(root))
}
