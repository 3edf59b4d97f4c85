//! Sheets of hydrostatic curves and sectional areas.

use glam::dvec2;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::hydro::{Body, Hydrostatics, Waterplane};
use hullform_kernel::plan::{Chart, curves_of_form, round_step};
use hullform_kernel::{Notes, UnitSystem};

use super::Afloat;
use super::tables::{Quantity, water};
use crate::Result;
use crate::spacing::tidied;

/// Each chart's title, its axis, and its curves. Only like quantities share a scale.
const CHARTS: [(&str, &str, &[Quantity]); 9] = [
    (
        "Displacement",
        "t, m³",
        &[("displacement", |row| Some(row.displacement)), ("volume", |row| Some(row.volume))],
    ),
    (
        "Areas",
        "area (m²)",
        &[("waterplane", |row| Some(row.waterplane_area)), ("wetted", |row| Some(row.wetted_area))],
    ),
    ("Centres along the hull", "x (m)", &[("LCB", |row| Some(row.lcb)), ("LCF", |row| row.lcf)]),
    ("Centre of buoyancy", "KB (m)", &[("", |row| Some(row.kb))]),
    (
        "Transverse metacentre",
        "height (m)",
        &[("KMt", |row| Some(row.kmt)), ("BMt", |row| Some(row.bmt))],
    ),
    ("Longitudinal metacentre", "KMl (m)", &[("", |row| Some(row.kml))]),
    ("Weight to immerse", "TPC (t/cm)", &[("", |row| Some(row.tpc))]),
    ("Moment to change trim", "MTC (t m/cm)", &[("", |row| row.mtc)]),
    (
        "Coefficients",
        "",
        &[("Cb", |row| row.cb), ("Cm", |row| row.cm), ("Cwp", |row| row.cwp), ("Cp", |row| row.cp)],
    ),
];

/// The drawings of a hull's hydrostatics.
#[derive(Clone, Debug)]
pub(super) struct Sheets {
    /// The hydrostatic curves in separate charts, and the sectional areas.
    pub(super) charts: [Drawing; 2],
    pub(super) curves_of_form: Drawing,
}

/// The curves are worked out afresh at close drafts over the range of the table, so that they do not
/// depend on how many rows it has.
pub(super) fn sheets(afloat: &Afloat) -> Result<Sheets> {
    let Afloat { name, body, density, rows, xs, .. } = afloat;
    let system = afloat.unit_system;
    let plane =
        |row: &Hydrostatics| Waterplane { draft: row.draft, trim: row.trim, heel: row.heel };
    let planes: Vec<Waterplane> = rows.iter().map(plane).collect();
    let deepest = planes.iter().copied().max_by(|a, b| a.draft.total_cmp(&b.draft));
    let (deepest, (keel, _)) = (deepest.unwrap_or(Waterplane::level(0.0)), body.draft_range());
    let lesser = rows.iter().map(|row| row.draft).filter(|&draft| draft < deepest.draft);
    let least = lesser.reduce(f64::min).unwrap_or(keel + (deepest.draft - keel) / 5.0);
    let dense = body.table(&close_planes(least, deepest), *density, &mut Notes::new());
    let dense = dense.unwrap_or_else(|_| rows.to_vec());

    let condition = condition(*density, deepest, system);
    let curves = curves(&format!("{name}: hydrostatic curves in {condition}"), &dense, system);
    let curves_of_form =
        curves_of_form(&format!("{name}: curves of form in {condition}"), &dense, system);
    let areas = [
        area_curves(body, &planes, system)?,
        bonjean(body, xs, &close_planes(keel, deepest), system)?,
    ];
    let areas = Chart::sheet(&format!("{name}: sectional areas"), &areas, 1);
    Ok(Sheets { charts: [curves, areas], curves_of_form })
}

/// Parallel waterplanes from the draft `least` up to `deepest`, close enough to draw curves through.
fn close_planes(least: f64, deepest: Waterplane) -> Vec<Waterplane> {
    let draft = |step: i32| least + (deepest.draft - least) * f64::from(step) / 40.0;
    (0..=40).map(|step| Waterplane { draft: draft(step), ..deepest }).collect()
}

/// The water, and any trim and heel, in words.
fn condition(density: f64, plane: Waterplane, system: UnitSystem) -> String {
    let mut condition = water(density, system);
    for (what, degrees) in [("trim", plane.trim), ("heel", plane.heel)] {
        if degrees.abs() >= 0.005 {
            condition += &format!(", with a {what} of {degrees:.2} deg");
        }
    }
    condition
}

/// A sheet of all the [`CHARTS`].
fn curves(title: &str, rows: &[Hydrostatics], system: UnitSystem) -> Drawing {
    let mut charts = CHARTS;
    if system != UnitSystem::Metric {
        // Only tonnes and cubic metres are alike enough to share a scale.
        charts[0] = ("Displacement", "displacement (t)", &CHARTS[0].2[..1]);
    }
    let charts = charts.map(|(title, axis, curves)| {
        let mut chart = Chart::new(title, axis, "draft (m)");
        for &(name, value) in curves {
            let point = |row: &Hydrostatics| dvec2(value(row).unwrap_or(f64::NAN), row.draft);
            chart = chart.line(name, rows.iter().map(point));
        }
        chart.converted(system)
    });
    Chart::sheet(title, &charts, 3)
}

/// The sectional area curves at up to six of the waterplanes.
fn area_curves(body: &Body, planes: &[Waterplane], system: UnitSystem) -> Result<Chart> {
    let (first, last) = (body.bounds().min.x, body.bounds().max.x);
    let along: Vec<f64> =
        (0..=120).map(|step| first + (last - first) * f64::from(step) / 120.0).collect();
    let shown: Vec<Waterplane> =
        planes.iter().rev().step_by(planes.len().div_ceil(6)).copied().collect();
    let areas = body.section_areas(&along, &shown)?;
    let mut chart = Chart::new("Sectional areas", "x (m)", "area (m²)");
    for (index, plane) in shown.iter().enumerate() {
        let points = along.iter().zip(&areas).map(|(&x, areas)| dvec2(x, areas[index]));
        chart = chart.line(&format!("draft {}", system.quantity(plane.draft, 2, "m")), points);
    }
    Ok(chart.converted(system))
}

/// Each station's area against draft, set off from the station's own place along the hull.
fn bonjean(body: &Body, xs: &[f64], planes: &[Waterplane], system: UnitSystem) -> Result<Chart> {
    let areas = body.section_areas(xs, planes)?;
    let spacing = body.bounds().extent().x / xs.len().max(5) as f64;
    let wanted =
        areas.iter().flatten().copied().fold(f64::MIN_POSITIVE, f64::max) / (2.0 * spacing);
    let ((length, per_length), (area, _)) = (system.unit("m"), system.unit("m²"));
    let shown = round_step(wanted * per_length);
    let title = format!(
        "Bonjean curves: 1 {length} from a station stands for {} {area}",
        tidied(shown, shown)
    );
    let scale = shown / per_length;
    let (bottom, top) = (planes[0].draft, planes[planes.len() - 1].draft);
    let curves = xs.iter().zip(&areas).flat_map(|(&x, areas)| {
        let points =
            planes.iter().zip(areas).map(move |(plane, area)| dvec2(x + area / scale, plane.draft));
        points.chain([glam::DVec2::NAN])
    });
    Ok(Chart::new(title, "x (m)", "draft (m)")
        .line("", curves)
        .strokes("", xs.iter().map(|&x| [dvec2(x, bottom), dvec2(x, top)]))
        .converted(system))
}
