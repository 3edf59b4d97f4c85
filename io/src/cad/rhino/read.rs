//! From a file's tables to a model.

use hullform_kernel::Notes;
use hullform_kernel::model::{Label, LostFace, Model, Object};
use hullform_kernel::nurbs::{Curve, Face};

use super::attributes::{self, Attributes};
use super::blocks::{self, Content, Record};
use super::chunk::{Archive, Chunk, Instance, Reader, damaged};
use super::codes::{self, Class, kind};
use super::{Outcome, brep, curves, extrusion, mesh, surfaces, unless_damaged, unusable};
use crate::cad::budget::Budget;
use crate::cad::part::Part;
use crate::cad::{join, truncated, units};
use crate::{Error, ReadOptions};

/// The signature and the version.
const HEADER: usize = 32;
/// The latest version whose layout is known.
const NEWEST: u32 = 80;

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let mut archive = Archive { bytes: content, version: version(content)?, stamp: 0 };
    if archive.version > NEWEST {
        notes.warn("the file is from a Rhino later than 8, and was read as one from Rhino 8; save it for Rhino 8 if anything is missing");
    }
    // What follows the properties depends on the stamp among them.
    let properties = table(&tables(archive)?, codes::PROPERTIES)?;
    archive.stamp = find(&properties, codes::STAMP).map_or(0, |stamp| stamp.value as u32);
    let tables = tables(archive)?;

    let layers = instances(&tables, codes::LAYERS, codes::LAYER_RECORD, attributes::layer)?;
    let blocks = instances(&tables, codes::BLOCKS, codes::BLOCK_RECORD, blocks::block)?;
    // Shapes are paid for once as they are read, and again wherever they are placed.
    let [reading, placing] = [(); 2].map(|()| Budget::for_file(content.len()));
    let records = table(&tables, codes::OBJECTS)?.into_iter().map(|chunk| record(chunk, &reading));
    let records = records.collect::<Result<Vec<_>, _>>()?;
    let mut part = Part::default();
    part.model = blocks::placed(&records, &blocks, &attributes::nested(&layers), &placing, notes)?;
    let application = find(&properties, codes::APPLICATION)
        .map(|chunk| chunk.open(|data| data.version().and_then(|_| data.string())));
    part.model.writer = application.transpose()?.filter(|name| !name.is_empty());
    let units = find(&table(&tables, codes::SETTINGS)?, codes::UNITS);
    let unit = units.ok_or_else(|| damaged(HEADER, "its settings have no units"))?.open(unit)?;
    units::into_metres(part.finish(notes)?, unit, options, notes)
}

fn version(content: &[u8]) -> Result<u32, Error> {
    if !content.starts_with(codes::SIGNATURE) {
        return Err(Error::malformed("it does not start as a Rhino file does")
            .with_help("save it from Rhino again, or give it the extension of its true format"));
    }
    let digits =
        content.get(codes::SIGNATURE.len()..HEADER).ok_or_else(|| truncated("in its header"))?;
    match str::from_utf8(digits).ok().and_then(|digits| digits.trim().parse().ok()) {
        Some(1) => Err(Error::unsupported("this file is from Rhino 1, which hullform cannot read")
            .with_help("open it in a later Rhino and save it again")),
        Some(version @ (2..=5 | 50..)) => Ok(version),
        _ => Err(damaged(codes::SIGNATURE.len(), "its header gives no version")),
    }
}

/// The chunks before the end mark.
fn tables(archive: Archive<'_>) -> Result<Vec<Chunk<'_>>, Error> {
    let (mut file, mut tables) = (Reader::new(archive, HEADER, archive.bytes.len()), Vec::new());
    loop {
        match file.chunk()? {
            chunk if chunk.code == codes::END_OF_FILE => break,
            chunk => tables.push(chunk),
        }
    }
    let needed =
        [(codes::SETTINGS, "settings"), (codes::LAYERS, "layers"), (codes::OBJECTS, "objects")];
    match needed.into_iter().find(|&(code, _)| find(&tables, code).is_none()) {
        Some((_, name)) => Err(file.damaged(format!("it ends without a table of {name}"))),
        None => Ok(tables),
    }
}

fn find<'a>(chunks: &[Chunk<'a>], code: u32) -> Option<Chunk<'a>> {
    chunks.iter().copied().find(|chunk| chunk.code == code)
}

/// The records of a table, which an old file may lack.
fn table<'a>(tables: &[Chunk<'a>], code: u32) -> Result<Vec<Chunk<'a>>, Error> {
    let Some(table) = find(tables, code) else { return Ok(Vec::new()) };
    if tables.iter().filter(|other| other.code == code).count() > 1 {
        return Err(table.damaged("two tables are of the same type"));
    }
    let mut records = table.members()?;
    match records.pop() {
        Some(last) if last.code == codes::END_OF_TABLE => Ok(records),
        _ => Err(table.damaged("a table has no end mark")),
    }
}

/// What each record of a table holds.
fn instances<'a, T>(
    tables: &[Chunk<'a>],
    code: u32,
    record_code: u32,
    read: fn(&mut Reader<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let each =
        |record: Chunk<'a>| record.checked(record_code)?.open(Reader::instance)?.data.open(read);
    table(tables, code)?.into_iter().map(each).collect()
}

/// The file's unit in metres, if it has one.
fn unit(data: &mut Reader<'_>) -> Result<Option<f64>, Error> {
    let (layout, code) = (data.int()?, data.int()?);
    if code == codes::CUSTOM_UNIT && layout >= 102 {
        data.take(32)?;
        return Ok(Some(data.real()?).filter(|metres| metres.is_normal() && *metres > 0.0));
    }
    Ok(codes::UNIT_LENGTHS.iter().find(|unit| unit.0 == code).map(|unit| unit.1))
}

fn record(chunk: Chunk<'_>, budget: &Budget) -> Result<Record, Error> {
    let members = chunk.checked(codes::OBJECT_RECORD)?.members()?;
    let wanted = [codes::OBJECT_KIND, codes::OBJECT, codes::ATTRIBUTES, codes::END_OF_RECORD];
    let [Some(kind), Some(object), Some(attributes), Some(_)] =
        wanted.map(|code| find(&members, code))
    else {
        return Err(chunk.damaged("an object's record is not complete"));
    };
    let instance = object.instance()?;
    // Old files do not always state the kind, so a class that is known decides.
    let is_skin = match instance.class {
        Class::Other => kind.value != kind::CURVE,
        class => !class.is_curve(),
    };
    let content = match unless_damaged(content(instance, kind.value, budget))? {
        Ok(content) => content,
        Err(reason) if is_skin => Content::lost(reason),
        Err(reason) => Content::Skipped(format!("a curve was left out ({reason})")),
    };
    Ok(Record { attributes: attributes.open(Attributes::read)?, content })
}

fn content(instance: Instance<'_>, kind: i64, budget: &Budget) -> Outcome<Content> {
    let (data, mut model) = (instance.data, Model::new());
    match instance.class {
        Class::Point => {
            model.points.push(data.open(|data| data.version().and_then(|_| data.point()))?.into());
        }
        Class::PointCloud => {
            let bytes = data.open(|data| data.version().and_then(|_| data.items(24)))?;
            budget.spend(bytes.len() / 24 * Budget::ENTITY)?;
            model.points.extend(mesh::points(bytes).into_iter().map(Object::from));
        }
        class if class.is_curve() => {
            let segments = curves::segments(instance)?.into_iter().map(|path| path.curve);
            let runs = join::joined_runs(&segments.collect::<Vec<Curve>>())?;
            model.curves.extend(runs.into_iter().map(Object::from));
        }
        Class::NurbsSurface | Class::PlaneSurface | Class::RevSurface | Class::SumSurface => {
            model.faces.push(Face::from(surfaces::carrier(instance, budget)?.surface).into());
        }
        Class::Extrusion => {
            let faces = data.open(|data| data.anonymous()?.open(extrusion::faces))?;
            model.faces.extend(faces.into_iter().map(Object::from));
        }
        Class::Brep => {
            for face in data.open(|data| brep::faces(data, budget))? {
                match face {
                    Ok(face) => model.faces.push(face.into()),
                    Err(reason) => model.lost_faces.push(LostFace::new(Label::default(), reason)),
                }
            }
        }
        Class::Mesh => {
            let mesh = Some(mesh::mesh(instance, budget)?);
            model.meshes.extend(mesh.filter(|mesh| !mesh.triangles().is_empty()).map(Object::from));
        }
        Class::Reference => return data.open(blocks::reference),
        Class::SubD => return unusable("it is a SubD; use ToNURBS on it in Rhino, and save again"),
        _ => return unread(kind),
    }
    Ok(Content::Shapes(Box::new(model)))
}

fn unread(kind: i64) -> Outcome<Content> {
    let note = match kind {
        kind::CURVE | kind::SURFACE | kind::BREP | kind::MESH => {
            return unusable("it is of a kind that is not read; use ToNURBS on it in Rhino");
        }
        _ if kind::ANNOTATION.contains(&kind) => {
            "skipped text, a dimension or a hatch; to keep it, explode it to curves in Rhino"
        }
        _ => "skipped an object that has no shape, such as a light or a clipping plane",
    };
    Ok(Content::Skipped(note.to_owned()))
}
