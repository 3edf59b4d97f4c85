//! From a model to a file's tables.

use hullform_kernel::Notes;
use hullform_kernel::model::{Label, Model};

use super::codes::{self, Class, kind};
use super::sink::Sink;
use super::write_layers::Layers;
use super::{write_brep, write_shapes};
use crate::cad::fit::Fit;
use crate::cad::join::size_of;
use crate::cad::topology::{self, Body};
use crate::cad::units::Scale;
use crate::{Error, WriteOptions};

const PROGRAM: &str = concat!("hullform ", env!("CARGO_PKG_VERSION"));
/// More points than this with one label are a scan, and are written as one cloud.
const MOST_LOOSE_POINTS: usize = 100;

/// An object that is ready for its record.
struct Written {
    class: Class,
    data: Sink,
    user_data: Option<Sink>,
    label: Label,
}

impl Written {
    fn new(class: Class, data: Sink, label: &Label) -> Self {
        Self { class, data, user_data: None, label: label.clone() }
    }
}

pub(super) fn file(
    model: &Model,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Error> {
    let scale = Scale(options.unit.or(model.unit).unwrap_or_default());
    let mut fit = Fit::for_model(model);
    let shown = objects(model, options, scale, &mut fit, notes)?;
    let mut all: Vec<(Written, bool)> = shown.into_iter().map(|object| (object, false)).collect();
    if let Some(model) = &model.hidden {
        // Old versions do not set the file's tolerance, and the notes are of what is seen.
        let hidden = objects(model, options, scale, &mut Fit::for_model(model), &mut Notes::new())?;
        all.extend(hidden.into_iter().map(|object| (object, true)));
        model
            .lost_faces
            .iter()
            .take(1)
            .for_each(|face| notes.skipped(format!("of what is hidden, {face}")));
    }
    let layers =
        Layers::of(all.iter().map(|(object, is_hidden)| (&object.label, *is_hidden)), notes);

    let (version, stamp) = codes::release(options.rhino_version);
    let mut file = Sink::default();
    file.put(codes::SIGNATURE).put(format!("{version:8}").as_bytes());
    file.chunk(codes::COMMENT, |comment| comment.put(PROGRAM.as_bytes()).put(b"\x1A\0"));
    for code in codes::TABLES {
        let mut table = Sink::default();
        match code {
            codes::PROPERTIES => {
                table.short(codes::STAMP, stamp.into());
                table.chunk(codes::APPLICATION, |own| {
                    own.version(1, 0).string(PROGRAM).string("").string("")
                });
            }
            codes::SETTINGS => add_units(&mut table, scale, fit.resolution(options, scale)),
            codes::LAYERS => layers.add_records(&mut table),
            codes::OBJECTS => add_records(&mut table, std::mem::take(&mut all), &layers),
            _ => {}
        }
        table.short(codes::END_OF_TABLE, 0);
        file.enclose(code, table);
    }
    // The end mark holds the length of the file, its own 20 bytes included.
    let length = file.bytes.len() as u64 + 20;
    file.chunk(codes::END_OF_FILE, |mark| mark.put(&length.to_le_bytes()));
    Ok(file.bytes)
}

fn add_units(table: &mut Sink, Scale(unit): Scale, tolerance: f64) {
    let code = codes::UNIT_LENGTHS.iter().find(|known| known.1 == unit.metres());
    table.chunk(codes::UNITS, |units| {
        units.ints([102, code.map_or(codes::CUSTOM_UNIT, |known| known.0)]);
        // Rhino's usual tolerances of a degree and one per cent, and lengths shown to three decimals.
        units
            .reals([tolerance, 1_f64.to_radians(), 0.01])
            .ints([0, 3])
            .reals([unit.metres()])
            .string("")
    });
}

fn add_records(table: &mut Sink, objects: Vec<(Written, bool)>, layers: &Layers) {
    for (number, (Written { class, data, user_data, label }, is_hidden)) in
        objects.into_iter().enumerate()
    {
        let kind = match class {
            Class::Brep => kind::BREP,
            Class::Mesh => kind::MESH,
            Class::Point => kind::POINT,
            Class::PointCloud => kind::POINT_CLOUD,
            _ => kind::CURVE,
        };
        table.chunk(codes::OBJECT_RECORD, |record| {
            record.short(codes::OBJECT_KIND, kind).instance(class, data, user_data);
            record.enclose(codes::ATTRIBUTES, layers.attributes(number, &label, is_hidden));
            record.short(codes::END_OF_RECORD, 0)
        });
    }
}

fn objects(
    model: &Model,
    options: &WriteOptions,
    scale: Scale,
    fit: &mut Fit,
    notes: &mut Notes,
) -> Result<Vec<Written>, Error> {
    let mut all = Vec::new();
    for body in topology::bodies(model, options, fit, notes)? {
        all.push(Written::new(
            Class::Brep,
            write_brep::brep(&body, scale, notes)?,
            &label_of(&body, notes),
        ));
    }
    for curve in &model.curves {
        if size_of([&curve.shape]) == 0.0 {
            notes.skipped("a curve with no length was left out");
            continue;
        }
        let data =
            write_shapes::curve(&write_shapes::valid_curve(&curve.shape, notes)?, Some(scale));
        all.push(Written::new(Class::NurbsCurve, data, &curve.label));
    }
    for mesh in &model.meshes {
        match write_shapes::mesh(&mesh.shape, scale, options.rhino_version) {
            Some((data, user_data)) => {
                all.push(Written { user_data, ..Written::new(Class::Mesh, data, &mesh.label) })
            }
            None => notes.skipped("a mesh with no area was left out"),
        }
    }
    for run in model.points.chunk_by(|a, b| a.label == b.label) {
        let points: Vec<_> = run.iter().map(|point| scale.point(point.shape)).collect();
        if points.len() > MOST_LOOSE_POINTS {
            all.push(Written::new(
                Class::PointCloud,
                write_shapes::point_cloud(&points),
                &run[0].label,
            ));
            continue;
        }
        for point in points {
            let mut data = Sink::default();
            data.version(1, 0).points([point]);
            all.push(Written::new(Class::Point, data, &run[0].label));
        }
    }
    Ok(all)
}

/// A Brep has one label: that of its first face, but with no name unless all its faces share one.
fn label_of(body: &Body<'_>, notes: &mut Notes) -> Label {
    let mut label = body.faces().next().map(|face| face.label.clone()).unwrap_or_default();
    label.name = body.common(|label| &label.name).cloned().unwrap_or_default();
    if body.common(|label| (&label.name, &label.layer, label.colour)).is_none() {
        notes.read_as(
            "joined faces have one name, layer and colour in Rhino; --separate-faces keeps each face's own",
        );
    }
    label
}
