//! A table of offsets from any hull: half-breadths, buttock heights, keel, knuckles and sheer.

use std::path::Path;

use hullform_io::{Document, WriteOptions};
use hullform_kernel::fair::OffsetPlanes;
use hullform_kernel::hull::Hull;
use hullform_kernel::model::{Notation, OffsetKind, Offsets, Station};
use hullform_kernel::plan::round_steps;
use hullform_kernel::{Bounds, Notes, Tolerance, Unit, UnitSystem};
use serde_json::{Value, json};

use crate::outcome::{is_imperial, notation_in};
use crate::settings::{Group, Settings as _, lists, one, settings, switch, values};
use crate::spacing::{end_to_end, tidied};
use crate::{Boat, Error, FileSettings, Item, Job, Outcome, Result};

settings! {
    /// Where the hull is measured, and how the table is written.
    pub struct Settings {
        /// Stations at these x [default: a table's own, or about 25, closer at the ends]
        x: Vec<f64> => lists(values::lengths),
        /// This many stations, evenly spaced from end to end
        stations: Option<usize> => one("N", values::count),
        /// Waterlines at these z [default: a table's own, or about twelve]
        z: Vec<f64> => lists(values::lengths),
        /// Buttocks at these half-breadths [default: about five]
        y: Vec<f64> => lists(values::lengths),
        /// Measure to the inside of plating this thick
        plating: Option<f64> => one("LENGTH", values::positive_length),
        /// Write feet-inches-eighths, with + for a further sixteenth
        eighths: bool => switch().conflicts(&["output-units"]),
        /// How files are written
        format: FileSettings => Group,
    }
}

/// The offsets of a hull.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measured {
    /// The table.
    pub offsets: Offsets,
    /// The thickness that was taken off.
    pub plating: f64,
    options: WriteOptions,
}

/// Measures the hull.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Measured> {
    settings.check()?;
    let (hull, source) = (boat.hull(&mut job.notes)?, &boat.source);
    let bounds = hull.anatomy()?.bounds();
    let own = if let Document::Offsets(offsets) = &source.document { Some(offsets) } else { None };
    let notation = settings.notation(own, bounds.size());
    let tolerance =
        source.input.tolerance.unwrap_or(Tolerance::for_curves(bounds.size()).scaled(0.2));
    let planes = settings.planes(hull, bounds, own, notation, tolerance);
    let mut offsets = Offsets::measure(hull, &planes, tolerance, &mut job.notes)
        .map_err(|error| source.fault(error))?;
    if offsets.stations.is_empty() {
        let extent = format!(
            "it spans x {:.3} to {:.3} m; check --x and --plating",
            bounds.min.x, bounds.max.x
        );
        return Err(source.fault(Error::new("none of the stations cuts the hull").help(extent)));
    }
    offsets.notation = notation;
    Ok(Measured { offsets, plating: planes.plating, options: settings.format.options(None) })
}

impl Outcome for Measured {
    fn json(&self) -> Value {
        let stations: Vec<Value> = self.offsets.stations.iter().map(station_json).collect();
        let endings =
            self.offsets.endings.iter().map(|at| json!({ "x": at.x, "y": at.y, "z": at.z }));
        json!({ "plating": self.plating, "stations": stations, "endings": endings.collect::<Vec<_>>() })
    }

    fn items(&self) -> Vec<Item> {
        self.items_in(UnitSystem::Metric)
    }

    fn items_in(&self, system: UnitSystem) -> Vec<Item> {
        let mut offsets = self.offsets.clone();
        offsets.notation = notation_in(offsets.notation, system);
        vec![offsets.table().into()]
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        job.write(path, &Document::Offsets(self.offsets.clone()), &self.options)
    }
}

impl Settings {
    /// Decimals fine enough for 1 mm on a ship, and 0.1 mm on a boat.
    fn notation(&self, own: Option<&Offsets>, size: f64) -> Notation {
        let given = self.format.output_units;
        if self.eighths
            || given.is_none() && own.is_some_and(|own| own.notation == Notation::Eighths)
        {
            return Notation::Eighths;
        }
        let unit = given.or(own.map(|own| own.notation.unit())).unwrap_or_default();
        Notation::Decimal(
            unit,
            (unit.metres() / (3e-5 * size).min(1e-3)).log10().ceil().clamp(0.0, 9.0) as u8,
        )
    }

    fn planes(
        &self,
        hull: &Hull,
        bounds: Bounds,
        own: Option<&Offsets>,
        notation: Notation,
        tolerance: Tolerance,
    ) -> OffsetPlanes {
        let (min, max) = (bounds.min, bounds.max);
        let half_breadth = if hull.is_half() { max.y.max(-min.y) } else { bounds.extent().y / 2.0 };
        // Round numbers are round in the table's unit.
        let unit = if is_imperial(notation.unit()) { Unit::Inch.metres() * 1.2 } else { 1.0 };
        let round = |low: f64, high: f64, count: f64| {
            round_steps(low / unit, high / unit, count)
                .map(|value| value * unit)
                .collect::<Vec<f64>>()
        };
        let mut planes = OffsetPlanes::default();
        planes.plating = self.plating.unwrap_or(0.0);
        planes.stations.clone_from(&self.x);
        if let Some(count) = self.stations {
            planes
                .stations
                .extend(end_to_end(ends(hull, bounds, planes.plating, tolerance), count));
        }
        if planes.stations.is_empty() {
            planes.stations = own.map_or_else(
                || {
                    closer_at_ends(
                        round(min.x, max.x, 20.0),
                        ends(hull, bounds, planes.plating, tolerance),
                    )
                },
                |own| own.stations.iter().map(|station| station.x).collect(),
            );
        }
        planes.waterlines.clone_from(&self.z);
        if planes.waterlines.is_empty() {
            let offsets =
                own.iter().flat_map(|own| &own.stations).flat_map(|station| &station.offsets);
            planes.waterlines = offsets
                .filter(|offset| offset.kind == OffsetKind::Waterline)
                .map(|offset| offset.z)
                .collect();
        }
        if planes.waterlines.is_empty() {
            planes.waterlines = round(min.z, max.z, 12.0);
            // The bilge turns fastest low down.
            if let [first, second, ..] = planes.waterlines[..] {
                planes.waterlines.extend(
                    [first.midpoint(second), first - (second - first) / 2.0]
                        .into_iter()
                        .filter(|&z| z > min.z + 0.1 * (second - first)),
                );
            }
        }
        planes.buttocks = self.y.iter().map(|y| y.abs()).collect();
        if planes.buttocks.is_empty() {
            planes.buttocks = round(0.0, half_breadth, 5.0);
        }
        planes
    }
}

/// The stations with both ends of the hull, and half stations from the third to each end.
fn closer_at_ends(mut stations: Vec<f64>, [first, last]: [f64; 2]) -> Vec<f64> {
    if let [a, b, .., d] = stations[..] {
        let half = (b - a) / 2.0;
        let halves = [-2.0, -1.0, 1.0, 3.0]
            .into_iter()
            .flat_map(|steps| [a + steps * half, d - steps * half]);
        stations.extend(
            halves
                .map(|x| tidied(x, half))
                .filter(|&x| x > first + 0.3 * half && x < last - 0.3 * half),
        );
    }
    stations.extend([first, last]);
    stations
}

/// The first and last x at which the hull has a section: its very ends, unless it comes to a point.
fn ends(hull: &Hull, bounds: Bounds, plating: f64, tolerance: Tolerance) -> [f64; 2] {
    let (first, last) = (bounds.min.x, bounds.max.x);
    let step = 10_f64.powf((2e-5 * (last - first)).log10().floor());
    let has_section = |&x: &f64| {
        let mut planes = OffsetPlanes::default();
        planes.plating = plating;
        planes.stations.push(x);
        Offsets::measure(hull, &planes, tolerance, &mut Notes::new())
            .is_ok_and(|found| !found.stations.is_empty())
    };
    [(first, last), (last, first)].map(|(end, other)| {
        let mut places = [0.0, 2e-3, 1e-2]
            .into_iter()
            .map(|share| ((end + share * (other - end)) / step).round() * step);
        places.find(has_section).unwrap_or(end)
    })
}

fn station_json(station: &Station) -> Value {
    let of_kind = |kind: OffsetKind| -> Vec<Value> {
        station
            .offsets
            .iter()
            .filter(|offset| offset.kind == kind)
            .map(|offset| json!({ "y": offset.y, "z": offset.z }))
            .collect()
    };
    json!({
        "x": station.x,
        "keel": of_kind(OffsetKind::Keel).first(),
        "sheer": of_kind(OffsetKind::Sheer).first(),
        "knuckles": of_kind(OffsetKind::Knuckle),
        "waterlines": of_kind(OffsetKind::Waterline),
        "buttocks": of_kind(OffsetKind::Buttock),
    })
}
