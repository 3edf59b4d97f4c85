//! What was read, how it was understood, and anything about it that looks wrong.

mod anatomy;
mod table;

use std::collections::BTreeMap;

use hullform_io::Document;
use hullform_kernel::hull::{Side, Survey};
use hullform_kernel::model::Model;
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Bounds, Unit};
use serde::Serialize;
use serde_json::{Value, json};

pub use self::anatomy::Understood;
use crate::input::{layer_name, note_odd_placing};
use crate::outcome::{count, counted, merged};
use crate::{Boat, Error, Item, Job, Outcome, Result};

/// What a boat's files hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The first file's format.
    pub format: String,
    /// The program that wrote it, if it says.
    pub writer: Option<String>,
    /// The unit that its lengths were read in.
    pub units: Unit,
    /// What each layer holds, in the order of their names.
    pub layers: Vec<Layer>,
    /// How many of the faces are trimmed.
    pub trimmed_faces: usize,
    /// The triangles of all meshes.
    pub triangles: usize,
    /// The area of the faces and meshes as they were read, not mirrored.
    pub area: f64,
    /// The box round everything.
    pub bounds: Bounds,
    /// Whether both sides are there, or which one.
    pub side: Side,
    /// The open edges and gaps of the skin, if there is one.
    pub survey: Option<Survey>,
    /// How the skin was understood, if there is one.
    pub anatomy: Option<Understood>,
    /// The table as it was understood, if the file is one.
    pub table: Option<Table>,
    /// What the surfaces were made from, unless they were read.
    made_from: Option<&'static str>,
}

/// How many objects of each kind a layer holds.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each member is named for what it counts")]
pub struct Layer {
    pub name: String,
    pub faces: usize,
    pub curves: usize,
    pub meshes: usize,
    pub points: usize,
}

/// Describes a boat.
pub fn run(boat: &Boat, job: &mut Job) -> Result<Info> {
    let (notes, source) = (&mut job.notes, &boat.source);
    let model = boat.model(notes)?;
    let bounds = model.bounds().ok_or_else(|| source.fault(Error::new("it holds no geometry")))?;
    let hull = model.has_skin().then(|| boat.hull(notes)).transpose()?;
    if hull.is_none() {
        note_odd_placing(source, bounds, None, notes);
    }
    let survey = hull.and_then(|hull| {
        let survey = hull.survey(notes);
        survey
            .map_err(|error| {
                notes.skipped(format!("the skin's edges could not be surveyed: {error}"))
            })
            .ok()
    });
    Ok(Info {
        format: source.format.clone(),
        writer: model.writer.clone(),
        units: source.unit(),
        layers: layers(model),
        trimmed_faces: model.faces.iter().filter(|face| face.shape.is_trimmed()).count(),
        triangles: model.meshes.iter().map(|mesh| mesh.shape.triangles().len()).sum(),
        area: model.area(),
        bounds,
        side: hull.map_or(Side::of(bounds), |hull| hull.side()),
        anatomy: hull.filter(|_| survey.is_some()).map(Understood::new).transpose()?,
        survey,
        table: table::understood(&source.document),
        made_from: (!matches!(source.document, Document::Model(_))).then(|| source.document.kind()),
    })
}

fn layers(model: &Model) -> Vec<Layer> {
    let kinds = [model.faces.len(), model.curves.len(), model.meshes.len(), model.points.len()];
    let kind_of_each =
        kinds.into_iter().enumerate().flat_map(|(kind, count)| std::iter::repeat_n(kind, count));
    let mut layers: BTreeMap<&str, [usize; 4]> = BTreeMap::new();
    for (label, kind) in model.labels().zip(kind_of_each) {
        layers.entry(layer_name(label)).or_default()[kind] += 1;
    }
    let layer = |(name, [faces, curves, meshes, points]): (&str, [usize; 4])| Layer {
        name: name.to_owned(),
        faces,
        curves,
        meshes,
        points,
    };
    layers.into_iter().map(layer).collect()
}

/// The length of the open edges, and the least z of any.
fn open_edges(survey: &Survey) -> (f64, Option<f64>) {
    let length = survey.open_edges.iter().fold(0.0, |sum, [from, to]| sum + from.distance(*to));
    (length, survey.open_edges.iter().flatten().map(|end| end.z).reduce(f64::min))
}

impl Info {
    fn total(&self, of: fn(&Layer) -> usize) -> usize {
        self.layers.iter().map(of).sum()
    }

    fn contents(&self) -> String {
        let counts = [
            (self.total(|layer| layer.faces), "face"),
            (self.total(|layer| layer.curves), "curve"),
            (self.triangles, "triangle"),
            (self.total(|layer| layer.points), "point"),
        ];
        let present = counts.into_iter().filter(|&(count, _)| count > 0);
        let origin = self.made_from.map(|kind| format!("made from {kind}"));
        present
            .map(|(count, what)| counted(count, what))
            .chain(origin)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = vec![("format", self.format.clone())];
        facts.extend(self.writer.clone().map(|writer| ("written by", writer)));
        facts.extend([("units", self.units.to_string()), ("holds", self.contents())]);
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let [least, most, extent] = [self.bounds.min, self.bounds.max, self.bounds.extent()]
                .map(|corner| Cell::Number(corner[axis], 3));
            facts.push((name, format!("{least} to {most} m ({extent} m)")));
        }
        let sides = match self.side {
            Side::Both => "whole",
            Side::Positive => "half, on y >= 0",
            Side::Negative => "half, on y <= 0",
        };
        facts.push(("sides", sides.to_owned()));
        facts.extend((self.area > 0.0).then(|| ("area", format!("{:.3} m²", self.area))));
        if let Some(survey) = &self.survey {
            let (length, lowest) = open_edges(survey);
            let open = lowest.map_or("none".to_owned(), |z| {
                format!("{length:.3} m in all, the lowest at z = {} m", Cell::Number(z, 3))
            });
            let gaps = if survey.widest_gap > 0.0 {
                format!("up to about {:.1} mm, which are bridged", survey.widest_gap * 1e3)
            } else {
                "none found".to_owned()
            };
            facts.extend([("open edges", open), ("gaps", gaps)]);
        }
        facts
    }
}

impl Outcome for Info {
    fn json(&self) -> Value {
        let contents = json!({
            "format": self.format,
            "writer": self.writer,
            "units": self.units,
            "faces": self.total(|layer| layer.faces),
            "trimmed_faces": self.trimmed_faces,
            "curves": self.total(|layer| layer.curves),
            "triangles": self.triangles,
            "points": self.total(|layer| layer.points),
            "area": self.area,
            "bounds": [self.bounds.min, self.bounds.max],
            "half": self.side != Side::Both,
        });
        let survey = self.survey.as_ref().map(|survey| {
            let (length, lowest) = open_edges(survey);
            json!({ "open_edge_length": length, "lowest_open_edge": lowest, "widest_gap": survey.widest_gap })
        });
        let anatomy = self.anatomy.as_ref().map(|anatomy| json!({ "anatomy": anatomy.json() }));
        merged([
            contents,
            json!(survey),
            json!({ "layers": self.layers }),
            json!(anatomy),
            json!(self.table.as_ref().map(table::json)),
        ])
    }

    fn items(&self) -> Vec<Item> {
        let facts = table::of_facts("", self.facts());
        let mut layers = Table::new("", ["layer", "faces", "curves", "meshes", "points"]);
        for layer in &self.layers {
            let counts = [layer.faces, layer.curves, layer.meshes, layer.points].map(count);
            layers.rows.push([&[layer.name.as_str().into()], &counts[..]].concat());
        }
        let anatomy = self.anatomy.as_ref().map(Understood::table);
        let tables = [facts].into_iter().chain(anatomy).chain([layers]).map(Item::from);
        tables.chain(self.table.iter().flat_map(table::items)).collect()
    }
}
