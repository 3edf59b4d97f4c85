//! Faces: a surface with loops of edges, with bounding curves, or with a range of parameters.

use glam::{DVec2, dvec2};
use hullform_kernel::Notes;
use hullform_kernel::nurbs::Face;

use super::node::{Node, Outcome};
use super::placement::Units;
use crate::cad::join::directed;
use crate::cad::range;
use crate::cad::trim::{self, Analytic, Boundary, Carrier, Inside};

impl Node<'_> {
    /// Whether it is a face, or a surface with an extent of its own.
    pub(super) fn is_face(self) -> bool {
        self.is_spline_surface()
            || matches!(
                self.kind,
                "ADVANCED_FACE"
                    | "FACE_SURFACE"
                    | "CURVE_BOUNDED_SURFACE"
                    | "RECTANGULAR_TRIMMED_SURFACE"
                    | "SPHERICAL_SURFACE"
                    | "TOROIDAL_SURFACE"
                    | "SURFACE_OF_REVOLUTION"
            )
    }

    pub(super) fn face(self, units: Units, notes: &mut Notes) -> Outcome<Face> {
        match self.kind {
            "ADVANCED_FACE" | "FACE_SURFACE" => self.face_of_edges(units, notes),
            "CURVE_BOUNDED_SURFACE" => self.bounded_by_curves(units, notes),
            "RECTANGULAR_TRIMMED_SURFACE" => self.bounded_by_range(units, notes),
            _ => self.trimmed(self, Vec::new(), Inside::AllButHoles, units, notes),
        }
    }

    fn trimmed(
        self,
        surface: Self,
        boundaries: Vec<Boundary>,
        inside: Inside,
        units: Units,
        notes: &mut Notes,
    ) -> Outcome<Face> {
        let carrier = surface.carrier(&boundaries, units)?;
        self.check(trim::face(carrier, boundaries, inside, units.uncertainty, notes))
    }

    fn face_of_edges(self, units: Units, notes: &mut Notes) -> Outcome<Face> {
        let (surface, agrees) = (self.child(2)?, self.flag(3));
        let spline = surface.is_spline_surface().then(|| surface.spline_surface()).transpose()?;
        let mut boundaries = Vec::new();
        for bound in self.children(1)? {
            let on = spline.as_ref().map(|spline| (surface.id, spline));
            let Boundary { parameters, space, prefers } = bound.child(1)?.boundary(on, units)?;
            // Loops keep the face on their left, seen from the face's normal and not the surface's.
            let [parameters, space] =
                [parameters, space].map(|c| directed(c, bound.flag(2) == agrees));
            boundaries.push(Boundary { parameters, space, prefers });
        }
        let carrier = match spline {
            Some(spline) => Carrier::Spline(spline),
            None => surface.carrier(&boundaries, units)?,
        };
        let face =
            self.check(trim::face(carrier, boundaries, Inside::Left, units.uncertainty, notes))?;
        Ok(if agrees { face } else { face.flipped() })
    }

    fn bounded_by_curves(self, units: Units, notes: &mut Notes) -> Outcome<Face> {
        let (basis, curves) = (self.child(1)?, self.children(2)?);
        let each = curves.iter().map(|curve| curve.segments(units).map(Boundary::in_space));
        let mut boundaries = each.collect::<Outcome<Vec<_>>>()?;
        let is_outer = |curve: &Self| curve.part("OUTER_BOUNDARY_CURVE").is_some();
        if !self.flag(3) || curves.iter().any(is_outer) {
            return self.trimmed(basis, boundaries, Inside::Left, units, notes);
        }
        // The outer boundary is the surface's own.
        if basis.kind != "RECTANGULAR_TRIMMED_SURFACE" {
            return self.trimmed(basis, boundaries, Inside::AllButHoles, units, notes);
        }
        boundaries.insert(0, basis.edge_of_range(units)?);
        self.trimmed(basis, boundaries, Inside::Left, units, notes)
    }

    fn bounded_by_range(self, units: Units, notes: &mut Notes) -> Outcome<Face> {
        let face =
            self.trimmed(self, vec![self.edge_of_range(units)?], Inside::Left, units, notes)?;
        Ok(if self.flag(6) == self.flag(7) { face } else { face.flipped() })
    }

    /// The boundary of a range of parameters, anticlockwise.
    fn edge_of_range(self, units: Units) -> Outcome<Boundary> {
        let basis = self.child(1)?;
        let (first, second) =
            (dvec2(self.number(2)?, self.number(4)?), dvec2(self.number(3)?, self.number(5)?));
        let (mut low, mut high) = (first.min(second), first.max(second));
        let sides = |low: DVec2, high: DVec2| self.check(trim::rectangle(low, high));
        if basis.is_spline_surface() {
            (low, high) = range::of_surface(&basis.spline_surface()?, low, high);
            return Ok(Boundary::in_parameters(sides(low, high)?));
        }
        if basis.kind.starts_with("SURFACE_OF") {
            return basis.unsupported();
        }
        let angles = match basis.carrier(&[], units)? {
            Carrier::Analytic(Analytic::Torus { .. }, _) => 2,
            Carrier::Analytic(Analytic::Cone { .. } | Analytic::Sphere { .. }, _) => 1,
            _ => 0,
        };
        // An angle runs on round its circle, in the sense that is given.
        for axis in 0..angles {
            let (from, to) = if self.flag(6 + axis) { (first, second) } else { (second, first) };
            let sweep = range::sweep(from[axis] * units.angle, to[axis] * units.angle);
            (low[axis], high[axis]) = (from[axis], from[axis] + sweep / units.angle);
        }
        let lifted = sides(low, high)?.into_iter().map(|side| basis.lifted(side, units));
        Ok(Boundary::in_space(lifted.collect::<Outcome<_>>()?))
    }
}
