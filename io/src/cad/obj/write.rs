//! From a model to statements.

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec3;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::{Label, Model};
use hullform_kernel::nurbs::{Curve, Direction, Face, Knots};
use hullform_kernel::{Notes, Tolerance};

use super::UNNAMED;
use super::statement::escaped;
use crate::cad::number::{push_integer, push_real};
use crate::cad::units::{self, Scale};
use crate::cad::{export, failure, trim};
use crate::{Error, WriteOptions};

pub(super) fn file(
    model: &Model,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Error> {
    if model.labels().any(|label| label.colour.is_some()) {
        notes.skipped("colours are not written to OBJ");
    }
    let mut writer = Writer::new(Scale(options.unit.unwrap_or_default()));
    if options.free_form {
        for face in &model.faces {
            writer.label(&face.label).face(&face.shape, notes)?;
        }
        for curve in &model.curves {
            writer.label(&curve.label).curve(&export::clamped_curve(&curve.shape, notes)?);
        }
        model.meshes.iter().for_each(|mesh| writer.label(&mesh.label).mesh(&mesh.shape));
    } else {
        for mesh in export::meshes(model, options, true)? {
            writer.label(&mesh.label).mesh(&mesh.shape);
        }
        if !model.curves.is_empty() {
            let tolerance = export::tolerance(model, options, Tolerance::for_curves)?;
            for curve in &model.curves {
                let points = export::as_polyline(&curve.shape, tolerance, notes);
                writer.label(&curve.label).listing("l", &points);
            }
        }
    }
    model.points.iter().for_each(|point| writer.label(&point.label).listing("p", &[point.shape]));
    writer.bytes.push(b'\n');
    Ok(writer.bytes)
}

struct Writer {
    /// The last line is left open, for words to be added to it.
    bytes: Vec<u8>,
    scale: Scale,
    label: Label,
    /// The number of each mesh vertex, so that faces which meet share theirs.
    shared: HashMap<[u64; 3], usize>,
    vertices: usize,
    normals: usize,
    parameter_points: usize,
    trims: usize,
}

impl Writer {
    fn new(scale: Scale) -> Self {
        let bytes = format!("# {}", units::signature(scale.0)).into_bytes();
        let (label, shared, vertices, normals, parameter_points, trims) = Default::default();
        Self { bytes, scale, label, shared, vertices, normals, parameter_points, trims }
    }

    fn start(&mut self, keyword: &str) -> &mut Self {
        self.bytes.push(b'\n');
        self.bytes.extend_from_slice(keyword.as_bytes());
        self
    }

    fn reals(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        for value in values {
            self.bytes.push(b' ');
            push_real(&mut self.bytes, value);
        }
        self
    }

    fn integers(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        for value in values {
            self.bytes.push(b' ');
            push_integer(&mut self.bytes, value as i64, 0);
        }
        self
    }

    fn label(&mut self, label: &Label) -> &mut Self {
        let before = std::mem::replace(&mut self.label, label.clone());
        for (keyword, old, new) in
            [("o", before.name, &label.name), ("g", before.layer, &label.layer)]
        {
            if old != *new {
                let name = escaped(new);
                self.start(&format!("{keyword} {}", if name.is_empty() { UNNAMED } else { &name }));
            }
        }
        self
    }

    /// Writes the points, and gives their numbers.
    fn vertices(&mut self, points: &[DVec3], weights: Option<&[f64]>) -> Range<usize> {
        for (index, &point) in points.iter().enumerate() {
            let point = self.scale.point(point);
            self.start("v").reals(point.to_array()).reals(weights.map(|all| all[index]));
        }
        self.vertices += points.len();
        self.vertices + 1 - points.len()..self.vertices + 1
    }

    fn listing(&mut self, keyword: &str, points: &[DVec3]) {
        let numbers = self.vertices(points, None);
        self.start(keyword).integers(numbers);
    }

    fn mesh(&mut self, mesh: &Mesh) {
        let mut numbers = Vec::with_capacity(mesh.vertices().len());
        for &vertex in mesh.vertices() {
            let key = (vertex + 0.0).to_array().map(f64::to_bits);
            let number = *self.shared.entry(key).or_insert(self.vertices + 1);
            if number > self.vertices {
                self.vertices(&[vertex], None);
            }
            numbers.push(number);
        }
        let normals = mesh.normals().unwrap_or_default();
        for &normal in normals {
            self.start("vn").reals(((normal * 1e7).round() / 1e7).to_array());
        }
        for triangle in mesh.triangles() {
            self.start("f");
            for corner in triangle.map(|corner| corner as usize) {
                self.integers([numbers[corner]]);
                if !normals.is_empty() {
                    self.bytes.extend_from_slice(b"//");
                    push_integer(&mut self.bytes, (self.normals + corner + 1) as i64, 0);
                }
            }
        }
        self.normals += normals.len();
    }

    fn basis(&mut self, is_rational: bool, knots: &[&Knots]) -> &mut Self {
        self.start(if is_rational { "cstype rat bspline" } else { "cstype bspline" });
        self.start("deg").integers(knots.iter().map(|knots| knots.degree()))
    }

    fn knots(&mut self, knots: &[&Knots]) -> &mut Self {
        for (keyword, knots) in ["parm u", "parm v"].into_iter().zip(knots) {
            self.start(keyword).reals(knots.values().iter().copied());
        }
        self
    }

    fn curve(&mut self, curve: &Curve) {
        let numbers = self.vertices(curve.points(), curve.weights());
        self.basis(curve.weights().is_some(), &[curve.knots()]);
        self.start("curv").reals(<[f64; 2]>::from(curve.domain())).integers(numbers);
        self.knots(&[curve.knots()]).start("end");
    }

    /// Writes a curve in a surface's parameters, and gives its number.
    fn trim(&mut self, curve: &Curve) -> usize {
        for (index, point) in curve.points().iter().enumerate() {
            self.start("vp").reals([point.x, point.y]).reals(curve.weights().map(|all| all[index]));
        }
        let first = self.parameter_points + 1;
        self.parameter_points += curve.points().len();
        self.basis(curve.weights().is_some(), &[curve.knots()]);
        self.start("curv2").integers(first..first + curve.points().len());
        self.knots(&[curve.knots()]).start("end");
        self.trims += 1;
        self.trims
    }

    fn face(&mut self, face: &Face, notes: &mut Notes) -> Result<(), Error> {
        let mut boundaries = Vec::new();
        for edges in face.boundaries().iter().filter(|_| face.is_trimmed()) {
            let mut pieces = Vec::new();
            for edge in trim::closed(face.surface(), edges).map_err(failure::unwritable)? {
                let curve = export::clamped_curve(&edge.parameters, notes)?;
                pieces.push((<[f64; 2]>::from(curve.domain()), self.trim(&curve)));
            }
            boundaries.push(pieces);
        }
        // In the file, u varies fastest.
        let net = export::clamped_surface(face.surface(), notes)?.transposed();
        let knots = [net.knots(Direction::V), net.knots(Direction::U)];
        let numbers = self.vertices(net.points(), net.weights());
        self.basis(net.weights().is_some(), &knots).start("surf");
        self.reals(knots.iter().flat_map(|knots| <[f64; 2]>::from(knots.domain())));
        self.integers(numbers).knots(&knots);
        for (index, pieces) in boundaries.into_iter().enumerate() {
            self.start(if index == 0 { "trim" } else { "hole" });
            for (domain, number) in pieces {
                self.reals(domain).integers([number]);
            }
        }
        self.start("end");
        Ok(())
    }
}
