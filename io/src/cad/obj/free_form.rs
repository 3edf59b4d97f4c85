//! B-spline and Bézier curves and surfaces, each from its opening statement to its `end`.

use glam::{DVec3, DVec4, dvec2};
use hullform_kernel::model::{Label, Object};
use hullform_kernel::nurbs::{Curve, Face, Knots, NurbsError, Surface};
use hullform_kernel::{Notes, limits};

use super::statement::{self, Statement, placed};
use crate::Error;
use crate::cad::budget::Budget;
use crate::cad::join::unless_all_one;
use crate::cad::part::Part;
use crate::cad::trim::{self, Boundary, Carrier, Inside};
use crate::cad::{failure, number, range};

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Spline,
    Bezier,
    Other,
}

#[derive(Clone, Copy)]
enum Kind {
    /// With its first and last parameter.
    Curve([f64; 2]),
    /// A curve in a surface's parameters.
    Trim,
    Surface([f64; 4]),
}

struct Element {
    kind: Kind,
    points: Vec<DVec4>,
    parameters: [Vec<f64>; 2],
    /// Each outer boundary, which is empty for the surface's own edge, with its holes after it.
    regions: Vec<Vec<Vec<Curve>>>,
}

pub(super) struct FreeForm {
    basis: Basis,
    is_rational: bool,
    degrees: [f64; 2],
    parameter_points: Vec<DVec4>,
    /// `None` stands for one of a basis that is not read.
    trims: Vec<Option<Curve>>,
    open: Option<Element>,
    /// Whether the open surface is trimmed by such a curve.
    lacks_a_trim: bool,
    budget: Budget,
}

impl FreeForm {
    pub(super) fn new(file_size: usize) -> Self {
        Self {
            basis: Basis::Spline,
            is_rational: false,
            degrees: [0.0; 2],
            parameter_points: Vec::new(),
            trims: Vec::new(),
            open: None,
            lacks_a_trim: false,
            budget: Budget::for_file(file_size),
        }
    }

    pub(super) fn is_unfinished(&self) -> bool {
        self.open.is_some()
    }

    /// Whether the statement is one of free-form geometry.
    pub(super) fn apply(
        &mut self,
        statement: &Statement<'_>,
        vertices: &[DVec4],
    ) -> Result<bool, Error> {
        match statement.keyword() {
            "vp" => {
                let [u, v, weight] = statement.numbers(1, 1.0)?;
                self.parameter_points.push(DVec4::new(u, v, 0.0, weight));
            }
            "cstype" => {
                self.is_rational = statement.words().any(|word| word == b"rat");
                self.basis = match statement.words().last() {
                    Some(b"bspline") => Basis::Spline,
                    Some(b"bezier") => Basis::Bezier,
                    _ => Basis::Other,
                };
            }
            "deg" => self.degrees = statement.numbers(1, 0.0)?,
            "curv" => self.start(Kind::Curve(statement.numbers(2, 0.0)?), statement, vertices)?,
            "surf" => self.start(Kind::Surface(statement.numbers(4, 0.0)?), statement, vertices)?,
            "curv2" => self.start(Kind::Trim, statement, &[])?,
            "parm" => {
                let axis = usize::from(statement.words().next() == Some(b"v"));
                let values = statement.words().skip(1).map(statement::real);
                self.element(statement)?.parameters[axis] = values.collect::<Result<_, _>>()?;
            }
            keyword @ ("trim" | "hole") => {
                let curves = self.boundary(statement)?;
                match &mut self.element(statement)?.regions {
                    regions if keyword == "trim" => regions.push(vec![curves]),
                    regions if regions.is_empty() => regions.push(vec![Vec::new(), curves]),
                    regions => regions.last_mut().into_iter().for_each(|r| r.push(curves.clone())),
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn element(&mut self, statement: &Statement<'_>) -> Result<&mut Element, Error> {
        let stray = || format!("`{}` stands outside any curve or surface", statement.keyword());
        self.open.as_mut().ok_or_else(|| Error::malformed(stray()))
    }

    fn start(
        &mut self,
        kind: Kind,
        statement: &Statement<'_>,
        vertices: &[DVec4],
    ) -> Result<(), Error> {
        if self.open.is_some() {
            return Err(Error::malformed("the curve or surface before this one has no `end`"));
        }
        let (list, numbers) = match kind {
            Kind::Curve(_) => (vertices, 2),
            Kind::Trim => (&self.parameter_points[..], 0),
            Kind::Surface(_) => (vertices, 4),
        };
        let point = |word| Ok(list[statement::place(word, list.len(), "vertex")?.0]);
        let points = statement.words().skip(numbers).map(point).collect::<Result<_, Error>>()?;
        self.open =
            Some(Element { kind, points, parameters: Default::default(), regions: Vec::new() });
        self.lacks_a_trim = false;
        Ok(())
    }

    /// The curves of a `trim` or a `hole`, each given as a first and last parameter and a number.
    fn boundary(&mut self, statement: &Statement<'_>) -> Result<Vec<Curve>, Error> {
        let words: Vec<&[u8]> = statement.words().collect();
        let (pieces @ [_, ..], []) = words.as_chunks() else {
            return Err(Error::malformed(
                "a boundary needs two parameters and a curve for each piece",
            ));
        };
        let mut curves = Vec::new();
        for [from, to, number] in pieces {
            let Some(curve) = &self.trims[statement::place(number, self.trims.len(), "curve")?.0]
            else {
                self.lacks_a_trim = true;
                continue;
            };
            self.budget.spend(5 * curve.points().len())?;
            let part = range::part_of(curve, statement::real(from)?, statement::real(to)?);
            curves.push(part.map_err(failure::malformed)?);
        }
        Ok(curves)
    }

    pub(super) fn end(&mut self, label: &Label, line: usize, read: &mut Part) -> Result<(), Error> {
        let Some(element) = self.open.take() else { return Ok(()) };
        let label = label.clone();
        match element.kind {
            Kind::Trim if self.basis == Basis::Other => self.trims.push(None),
            Kind::Surface(_) if self.basis == Basis::Other || self.lacks_a_trim => {
                let cause = "it or its trim is neither a B-spline nor a Bézier";
                read.lose_unread_face(label, format!("line {line}: {cause}"));
            }
            _ if self.basis == Basis::Other => {
                read.notes.skipped("skipped a curve that is neither a B-spline nor a Bézier");
            }
            Kind::Trim => self.trims.push(Some(self.curve(&element).map_err(failure::malformed)?)),
            Kind::Curve([from, to]) => {
                let shape = self.curve(&element).and_then(|curve| range::part_of(&curve, from, to));
                read.model.curves.push(Object { shape: shape.map_err(failure::malformed)?, label });
            }
            Kind::Surface(range) => match self.faces(element, range, &mut read.notes) {
                Ok(faces) => {
                    let labelled = |shape| Object { shape, label: label.clone() };
                    read.model.faces.extend(faces.into_iter().map(labelled));
                }
                Err(error) => read.lose_face(label, placed(error, line))?,
            },
        }
        Ok(())
    }

    fn knots(&self, element: &Element, axis: usize) -> Result<Knots, NurbsError> {
        let degree = number::whole(self.degrees[axis]).unwrap_or(0);
        let values = &element.parameters[axis];
        if self.basis == Basis::Spline || degree > limits::DEGREE {
            return Knots::new(degree, values.clone());
        }
        let repeated = values.iter().flat_map(|&value| std::iter::repeat_n(value, degree));
        let ends =
            values.first().copied().into_iter().chain(repeated).chain(values.last().copied());
        Knots::new(degree, ends.collect())
    }

    fn net(&self, element: &Element) -> (Vec<DVec3>, Option<Vec<f64>>) {
        let (points, weights) = element.points.iter().map(|at| (at.truncate(), at.w)).unzip();
        (points, unless_all_one(weights).filter(|_| self.is_rational))
    }

    fn curve(&self, element: &Element) -> Result<Curve, NurbsError> {
        let (points, weights) = self.net(element);
        Curve::new(self.knots(element, 0)?, points, weights)
    }

    fn surface(&self, element: &Element) -> Result<Surface, NurbsError> {
        let (points, weights) = self.net(element);
        // In the file, u varies fastest.
        let (u, v) = (self.knots(element, 0)?, self.knots(element, 1)?);
        Ok(Surface::new(v, u, points, weights)?.transposed())
    }

    fn faces(
        &self,
        element: Element,
        used: [f64; 4],
        notes: &mut Notes,
    ) -> Result<Vec<Face>, Error> {
        let surface = self.surface(&element).map_err(failure::malformed)?;
        let (low, high) =
            range::of_surface(&surface, dvec2(used[0], used[2]), dvec2(used[1], used[3]));
        let regions =
            if element.regions.is_empty() { vec![vec![Vec::new()]] } else { element.regions };
        let face = |mut loops: Vec<Vec<Curve>>| {
            self.budget.spend(4 * surface.points().len())?;
            if loops[0].is_empty() {
                loops[0] = trim::rectangle(low, high).map_err(failure::malformed)?;
            }
            let loops = loops.into_iter().map(Boundary::in_parameters);
            trim::face(
                Carrier::Spline(surface.clone()),
                loops.collect(),
                Inside::Largest,
                0.0,
                notes,
            )
            .map_err(failure::malformed)
        };
        regions.into_iter().map(face).collect()
    }
}
