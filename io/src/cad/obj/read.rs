//! From statements to a model.

use std::collections::HashMap;

use glam::{DVec3, DVec4};
use hullform_kernel::Notes;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::{Label, Model, Object};
use hullform_kernel::nurbs::Curve;

use super::UNNAMED;
use super::free_form::FreeForm;
use super::statement::{self, APPEARANCE, Statement, placed};
use crate::cad::part::Part;
use crate::cad::{failure, polygon, text, truncated, units};
use crate::{Error, ReadOptions};

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let mut reader = Reader::new(content.len());
    let mut line = 1;
    for statement in statement::statements(content) {
        line = statement.line;
        reader.apply(&statement, notes).map_err(|error| placed(error, line))?;
    }
    if reader.free_form.is_unfinished() {
        return Err(truncated("inside a curve or a surface").at_line(line));
    }
    let mut model = reader.finish(notes).map_err(|error| placed(error, line))?;
    let comment = text::lines(content).next().and_then(|first| first.strip_prefix(b"#"));
    model.writer = comment.and_then(writer);
    units::into_metres(model, comment.and_then(units::signed), options, notes)
}

fn writer(comment: &[u8]) -> Option<String> {
    let comment = text::decode(comment);
    let known = ["Rhino", "Blender", "MeshLab", "FreeCAD", "SketchUp", "hullform"];
    known.into_iter().find(|name| comment.contains(name)).map(str::to_owned)
}

struct Reader {
    read: Part,
    label: Label,
    /// Positions, each with its weight as w.
    vertices: Vec<DVec4>,
    normals: Vec<DVec3>,
    parts: Vec<Object<Polygons>>,
    /// Each label's place among the parts, and that of the present label once it has a face.
    places: HashMap<(String, String), usize>,
    place: Option<usize>,
    /// The vertices of a polyline that the next statement may carry on.
    path: Vec<usize>,
    free_form: FreeForm,
}

/// The polygons of one object or group.
#[derive(Default)]
struct Polygons {
    own_numbers: HashMap<(usize, Option<usize>), u32>,
    positions: Vec<DVec3>,
    normals: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
}

impl Reader {
    fn new(size: usize) -> Self {
        let (read, label, vertices, normals, parts, places, place, path) = Default::default();
        let free_form = FreeForm::new(size);
        Self { read, label, vertices, normals, parts, places, place, path, free_form }
    }

    fn apply(&mut self, statement: &Statement<'_>, notes: &mut Notes) -> Result<(), Error> {
        match statement.keyword() {
            "v" => {
                // A fourth number is a weight, unless it starts a colour.
                let [x, y, z, w, green] = statement.numbers(3, f64::NAN)?;
                let weight = if green.is_nan() && !w.is_nan() { w } else { 1.0 };
                self.vertices.push(DVec4::new(x, y, z, weight));
            }
            "vn" => self.normals.push(statement.numbers(3, 0.0).map_or(DVec3::ZERO, DVec3::from)),
            "f" | "fo" => self.add_polygon(statement)?,
            "l" => self.add_line(statement)?,
            "p" => {
                for index in self.indices(statement)? {
                    let shape = self.vertices[index].truncate();
                    self.read.model.points.push(Object { shape, label: self.label.clone() });
                }
            }
            keyword @ ("o" | "g") => {
                self.end_line()?;
                let name = text::unescape(&text::decode(statement.rest()));
                let field =
                    if keyword == "o" { &mut self.label.name } else { &mut self.label.layer };
                *field = if name == UNNAMED { String::new() } else { name };
                self.place = None;
            }
            "end" => self.free_form.end(&self.label, statement.line, &mut self.read)?,
            keyword if APPEARANCE.contains(&keyword) => {}
            keyword => {
                if !self.free_form.apply(statement, &self.vertices)? {
                    notes.skipped(skipped(keyword));
                }
            }
        }
        Ok(())
    }

    fn indices(&self, statement: &Statement<'_>) -> Result<Vec<usize>, Error> {
        let index = |word| Ok(statement::place(word, self.vertices.len(), "vertex")?.0);
        statement.words().map(index).collect()
    }

    fn add_polygon(&mut self, statement: &Statement<'_>) -> Result<(), Error> {
        let place = *self.place.get_or_insert_with(|| {
            let key = (self.label.name.clone(), self.label.layer.clone());
            *self.places.entry(key).or_insert_with(|| {
                self.parts.push(Object { shape: Polygons::default(), label: self.label.clone() });
                self.parts.len() - 1
            })
        });
        let part = &mut self.parts[place].shape;
        let corner = |word| {
            let (vertex, normal) = statement::place(word, self.vertices.len(), "vertex")?;
            let normal = normal.and_then(|number| statement::resolve(number, self.normals.len()));
            Ok(*part.own_numbers.entry((vertex, normal)).or_insert_with(|| {
                part.positions.push(self.vertices[vertex].truncate());
                part.normals.extend(normal.and_then(|index| self.normals[index].try_normalize()));
                part.positions.len() as u32 - 1
            }))
        };
        let corners = statement.words().map(corner).collect::<Result<Vec<_>, Error>>()?;
        if corners.len() < 3 {
            return Err(Error::malformed(format!(
                "a face needs 3 corners, but has {}",
                corners.len()
            )));
        }
        polygon::triangulate(&corners, &part.positions, &mut part.triangles)
    }

    /// Some programs write a polyline as one statement for each of its segments.
    fn add_line(&mut self, statement: &Statement<'_>) -> Result<(), Error> {
        match self.indices(statement)?[..] {
            [from, to] if self.path.last() == Some(&from) => self.path.push(to),
            ref indices @ [_, _, ..] => {
                self.end_line()?;
                self.path = indices.to_vec();
            }
            _ => return Err(Error::malformed("a line needs at least 2 vertices")),
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Error> {
        if !self.path.is_empty() {
            let points = self.path.drain(..).map(|index| self.vertices[index].truncate());
            let shape = Curve::polyline(points.collect()).map_err(failure::malformed)?;
            self.read.model.curves.push(Object { shape, label: self.label.clone() });
        }
        Ok(())
    }

    fn finish(mut self, notes: &mut Notes) -> Result<Model, Error> {
        self.end_line()?;
        for Object { shape: part, label } in self.parts {
            let mut shape =
                Mesh::new(part.positions, part.triangles).map_err(failure::malformed)?;
            if part.normals.len() == shape.vertices().len() {
                shape = shape.with_normals(part.normals).map_err(failure::malformed)?;
            }
            self.read.model.meshes.push(Object { shape, label });
        }
        let has_no_use = self.read.model.is_empty() && self.read.model.lost_faces.is_empty();
        if has_no_use && !self.vertices.is_empty() {
            notes.read_as("no face or line uses the vertices, so they were read as points");
            self.read
                .model
                .points
                .extend(self.vertices.iter().map(|vertex| vertex.truncate().into()));
        }
        self.read.finish(notes)
    }
}

fn skipped(keyword: &str) -> String {
    match keyword {
        "scrv" | "sp" | "con" | "bmat" | "step" | "call" | "csh" => {
            format!("skipped a `{keyword}` statement")
        }
        _ => "skipped a line that is not OBJ".to_owned(),
    }
}
