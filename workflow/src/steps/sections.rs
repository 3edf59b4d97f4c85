//! Stations, waterlines, buttocks and diagonals as fair curves, in place in 3D.

use std::path::Path;

use hullform_io::{Document, WriteOptions};
use hullform_kernel::hull::{Hull, Plane, Side};
use hullform_kernel::model::{Colour, Label, Model, Object};
use hullform_kernel::nurbs::Curve;
use hullform_kernel::plan::round_steps;
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Tolerance, Unit};
use serde_json::{Value, json};

use crate::outcome::{count, short};
use crate::settings::{Group, lists, many, one, settings, switch, values};
use crate::spacing::even_stations;
use crate::{Boat, Error, FileSettings, Item, Job, Outcome, Result};

settings! {
    /// The planes. With none named, they are 21 stations and about ten waterlines and five buttocks.
    pub struct Settings {
        /// Stations at these x
        x: Vec<f64> => lists(values::lengths),
        /// Buttocks at these y
        y: Vec<f64> => lists(values::lengths),
        /// Waterlines at these z
        z: Vec<f64> => lists(values::lengths),
        /// This many stations, each in the middle of an equal share of the hull's length
        stations: Option<usize> => one("N", values::count),
        /// A diagonal from the centreplane at height Z, falling outboard at ANGLE degrees [default: 45]
        diagonal: Vec<(f64, f64)> => many("Z[,ANGLE]", values::diagonal),
        /// Complete a half hull before cutting it
        mirror: bool => switch(),
        /// Cut only what the sea touches, and no inner, doubled or surplus faces
        outer: bool => switch(),
        /// How files are written
        format: FileSettings => Group,
    }
}

/// A hull's sections.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sections {
    /// How closely they follow the hull.
    pub tolerance: Tolerance,
    /// One for each plane.
    pub sections: Vec<Section>,
    unit: Option<Unit>,
    options: WriteOptions,
}

/// What one plane cuts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// The plane's name, layer and colour.
    pub label: Label,
    /// The pieces. There are none if the plane misses the hull.
    pub curves: Vec<Curve>,
}

/// A plane as the user named it.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Station(f64),
    Buttock(f64),
    Waterline(f64),
    Diagonal { z: f64, degrees: f64 },
}

/// Cuts the hull.
pub fn run(boat: &Boat, settings: &Settings, job: &mut Job) -> Result<Sections> {
    let given = boat.hull(&mut job.notes)?;
    let outer = settings.outer.then(|| given.outer(&mut job.notes)).transpose()?;
    let given = outer.as_ref().unwrap_or(given);
    let whole = settings.mirror.then(|| given.whole());
    let hull = whole.as_ref().unwrap_or(given);
    let tolerance = boat.source.curve_tolerance(hull)?;
    let cuts = settings.cuts(hull);
    let planes: Vec<Plane> = cuts.iter().map(|cut| cut.plane(hull)).collect();
    let sections: Vec<Section> = (cuts.iter().zip(hull.sections(&planes, tolerance)?))
        .map(|(cut, section)| Section { label: cut.label(), curves: section.curves })
        .collect();
    if sections.iter().all(|section| section.curves.is_empty()) {
        let (min, max) = (hull.bounds().min, hull.bounds().max);
        let extent = format!(
            "it spans x {:.3} to {:.3}, y {:.3} to {:.3} and z {:.3} to {:.3} m",
            min.x, max.x, min.y, max.y, min.z, max.z
        );
        return Err(boat.source.fault(Error::new("none of the planes cuts the hull").help(extent)));
    }
    if !hull.model().meshes.is_empty() {
        job.notes.read_as("the sections of a mesh follow its facets; `hullform fair` makes a fair surface of it first");
    }
    for missed in sections.iter().filter(|section| section.curves.is_empty()) {
        job.notes.skipped(format!("{} misses the hull", missed.label.name));
    }
    let options = settings.format.options(Some(tolerance));
    Ok(Sections { tolerance, sections, unit: hull.model().unit, options })
}

impl Section {
    /// The length of all its pieces.
    pub fn length(&self) -> f64 {
        self.curves.iter().map(Curve::length).fold(0.0, |sum, length| sum + length)
    }

    fn control_points(&self) -> usize {
        self.curves.iter().map(|curve| curve.points().len()).sum()
    }
}

impl Outcome for Sections {
    fn json(&self) -> Value {
        let row = |section: &Section| {
            json!({
                "name": section.label.name,
                "layer": section.label.layer,
                "pieces": section.curves.len(),
                "control_points": section.control_points(),
                "length": section.length(),
            })
        };
        let rows: Vec<Value> = self.sections.iter().map(row).collect();
        json!({ "tolerance": self.tolerance.metres(), "sections": rows })
    }

    fn items(&self) -> Vec<Item> {
        let mut table =
            Table::new("Sections", ["section", "pieces", "control points", "length (m)"]);
        table.rows.extend(self.sections.iter().map(|section| {
            vec![
                section.label.name.as_str().into(),
                count(section.curves.len()),
                count(section.control_points()),
                Cell::Number(section.length(), 3),
            ]
        }));
        vec![table.into()]
    }

    fn write(&self, path: &Path, job: &mut Job) -> Result<()> {
        let mut model = Model::new();
        model.unit = self.unit;
        for Section { label, curves } in &self.sections {
            let object = |curve: &Curve| Object { shape: curve.clone(), label: label.clone() };
            model.curves.extend(curves.iter().map(object));
        }
        job.write(path, &Document::Model(model), &self.options)
    }
}

impl Settings {
    fn cuts(&self, hull: &Hull) -> Vec<Cut> {
        let each = |values: &[f64], cut: fn(f64) -> Cut| {
            values.iter().map(|&at| cut(at)).collect::<Vec<_>>()
        };
        let mut cuts = each(&self.x, Cut::Station);
        cuts.extend(
            self.stations
                .into_iter()
                .flat_map(|count| even_stations(hull.bounds(), count))
                .map(Cut::Station),
        );
        cuts.extend(each(&self.z, Cut::Waterline).into_iter().chain(each(&self.y, Cut::Buttock)));
        cuts.extend(self.diagonal.iter().map(|&(z, degrees)| Cut::Diagonal { z, degrees }));
        if cuts.is_empty() {
            let (min, max) = (hull.bounds().min, hull.bounds().max);
            let outboard = if hull.side() == Side::Negative { -1.0 } else { 1.0 };
            cuts.extend(even_stations(hull.bounds(), 21).into_iter().map(Cut::Station));
            cuts.extend(round_steps(min.z, max.z, 10.0).map(Cut::Waterline));
            cuts.extend(
                round_steps(0.0, max.y.max(-min.y), 5.0).map(|y| Cut::Buttock(y * outboard)),
            );
        }
        let mut distinct = Vec::new();
        for cut in cuts {
            if !distinct.contains(&cut) {
                distinct.push(cut);
            }
        }
        distinct
    }
}

impl Cut {
    fn plane(self, hull: &Hull) -> Plane {
        match self {
            Self::Station(x) => Plane::station(x),
            Self::Buttock(y) => Plane::buttock(y),
            Self::Waterline(z) => Plane::waterline(z),
            Self::Diagonal { z, degrees } => {
                Plane::diagonal(z, if hull.side() == Side::Negative { -degrees } else { degrees })
            }
        }
    }

    fn label(self) -> Label {
        let (name, layer, colour) = match self {
            Self::Station(x) => (format!("station x={}", short(x)), "Stations", Colour(200, 0, 0)),
            Self::Buttock(y) => (format!("buttock y={}", short(y)), "Buttocks", Colour(0, 140, 0)),
            Self::Waterline(z) => {
                (format!("waterline z={}", short(z)), "Waterlines", Colour(0, 0, 220))
            }
            Self::Diagonal { z, degrees } => (
                format!("diagonal z={} at {} deg", short(z), short(degrees)),
                "Diagonals",
                Colour(160, 0, 160),
            ),
        };
        let mut label = Label::new(name, layer);
        label.colour = Some(colour);
        label
    }
}
