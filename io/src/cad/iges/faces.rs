//! Faces: bare surfaces, trimmed ones (143, 144), and those of a solid (510).

use hullform_kernel::nurbs::{Curve, Edge, Face};
use hullform_kernel::{Notes, Tolerance};

use super::surfaces::Base;
use super::visit::{Fault, Outcome, Visit};
use crate::cad::join::{directed, size_of_net};
use crate::cad::trim::{self, Analytic, Boundary, Inside, Prefer};

impl Visit<'_> {
    pub(super) fn face(&self, notes: &mut Notes) -> Outcome<Face> {
        let boundaries = |start: usize, count: usize| {
            (start..start + count).map(|index| self.child(index)?.boundary()).collect()
        };
        let (surface, boundaries, inside): (_, Outcome<Vec<_>>, _) = match self.entity.kind {
            143 => (2, boundaries(4, self.count(3)?), Inside::Largest),
            // The flag for an outer boundary is often wrong, so the pointer to it decides.
            144 if self.count(4)? == 0 => (1, boundaries(5, self.count(3)?), Inside::AllButHoles),
            144 => (1, boundaries(4, 1 + self.count(3)?), Inside::Largest),
            510 => (1, boundaries(4, self.count(2)?), Inside::Left),
            _ => return self.trimmed(self, Vec::new(), Inside::AllButHoles, notes),
        };
        let face = self.trimmed(&self.child(surface)?, boundaries?, inside, notes)?;
        self.placed(face, Face::transformed)
    }

    fn trimmed(
        &self,
        surface: &Visit<'_>,
        mut boundaries: Vec<Boundary>,
        mut inside: Inside,
        notes: &mut Notes,
    ) -> Outcome<Face> {
        let base = surface.base()?;
        let own_edge = surface.own_edge(&base)?;
        if let Some(edge) = own_edge.filter(|_| inside == Inside::AllButHoles) {
            boundaries.insert(0, edge);
            inside = Inside::Largest;
        }
        if boundaries.is_empty()
            && matches!(base, Base::Analytic(Analytic::Plane | Analytic::Cone { .. }, _))
        {
            return surface.unsupported();
        }
        let adapted = boundaries.into_iter().map(|boundary| base.adapt(boundary));
        let boundaries = self.check(adapted.collect())?;
        self.check(trim::face(base.into_carrier(), boundaries, inside, self.file.resolution, notes))
    }

    /// The boundary that a surface gives itself: a plane's curve, or a spline's range.
    fn own_edge(&self, base: &Base) -> Outcome<Option<Boundary>> {
        match base {
            Base::Spline(surface, (low, high)) if (*low, *high) != surface.domain() => {
                Ok(Some(Boundary::in_parameters(self.check(trim::rectangle(*low, *high))?)))
            }
            _ if self.entity.kind == 108 => {
                let Some(curve) = self.optional_child(5)? else { return Ok(None) };
                let placement = self.placement()?;
                let space = curve.curves()?.iter().map(|c| c.transformed(placement)).collect();
                Ok(Some(Boundary::in_space(space)))
            }
            _ => Ok(None),
        }
    }

    /// A plane with holes (402, form 9): the first plane, less those that follow it.
    pub(super) fn pierced_plane(&self, notes: &mut Notes) -> Outcome<Face> {
        let plane = self.child_of_kind(3, 108)?;
        let mut holes = Vec::new();
        for index in 4..4 + self.count(2)? {
            let hole = self.child_of_kind(index, 108)?;
            holes.extend(hole.own_edge(&hole.base()?)?);
        }
        self.trimmed(&plane, holes, Inside::AllButHoles, notes)
    }

    fn boundary(&self) -> Outcome<Boundary> {
        let mut boundary = match self.entity.kind {
            141 => self.listed_boundary()?,
            142 => self.paired_boundary()?,
            508 => self.edge_loop()?,
            _ => return Ok(Boundary::in_space(self.curves()?)),
        };
        if boundary.parameters.is_empty() && boundary.space.is_empty() && self.entity.kind != 508 {
            return Err(self.invalid("the boundary has no curves"));
        }
        boundary.space = self.placed(boundary.space, |curves, by| {
            curves.iter().map(|curve| curve.transformed(by)).collect()
        })?;
        Ok(boundary)
    }

    /// The form that the flag at `index` prefers, given its value for the curves in space.
    fn preference(&self, index: usize, for_space: f64) -> Prefer {
        match self.parameters.number(index) {
            Some(flag) if flag == for_space => Prefer::Space,
            Some(1.0 | 2.0) => Prefer::Parameters,
            _ => Prefer::Neither,
        }
    }

    /// A curve on a surface (142). The form that is not preferred may be of a type that is not read.
    fn paired_boundary(&self) -> Outcome<Boundary> {
        let prefers = self.preference(5, 2.0);
        match (self.curves_at(3), self.curves_at(4)) {
            (Ok(parameters), Err(Fault::Unsupported(_)))
                if !parameters.is_empty() && prefers != Prefer::Space =>
            {
                self.file.claim_parts(self.entity);
                Ok(Boundary::in_parameters(parameters))
            }
            (Err(Fault::Unsupported(_)), Ok(space))
                if !space.is_empty() && prefers != Prefer::Parameters =>
            {
                self.file.claim_parts(self.entity);
                Ok(Boundary::in_space(space))
            }
            (parameters, space) => Ok(Boundary { parameters: parameters?, space: space?, prefers }),
        }
    }

    fn curves_at(&self, index: usize) -> Outcome<Vec<Curve>> {
        self.optional_child(index)?.map_or(Ok(Vec::new()), |child| child.curves())
    }

    /// A curve on a surface (142) that bounds nothing, as a curve in space.
    pub(super) fn curve_on_surface(&self) -> Outcome<Vec<Curve>> {
        let (parameters, space) = (self.curves_at(3)?, self.curves_at(4)?);
        let is_preferred = parameters.is_empty() || self.preference(5, 2.0) != Prefer::Parameters;
        if is_preferred && !space.is_empty() {
            return Ok(space);
        }
        // The surface is read without becoming a part, since it may stand on its own as well.
        let Some(surface) = self.file.entity(self.real(2)?).filter(|found| found.kind == 128)
        else {
            return if space.is_empty() { self.unsupported() } else { Ok(space) };
        };
        let Base::Spline(surface, _) = self.file.visit(surface)?.base()? else {
            return self.unsupported();
        };

        let tolerance = Tolerance::for_curves(size_of_net(surface.points())).scaled(0.1);
        let lifted = |curve: Curve| Edge::new(curve).in_space(&surface, tolerance);
        self.check(parameters.into_iter().map(lifted).collect())
    }

    /// A boundary (141) of curves in space, each with its sense and its curves in parameters.
    fn listed_boundary(&self) -> Outcome<Boundary> {
        let (mut boundary, mut at, mut is_complete) = (Boundary::default(), 5, true);
        boundary.prefers = self.preference(2, 1.0);
        for _ in 0..self.count(4)? {
            boundary.space.extend(directed(self.curves_at(at)?, self.count(at + 1)? != 2));
            let count = self.count(at + 2)?;
            for index in at + 3..at + 3 + count {
                boundary.parameters.extend(self.child(index)?.curves()?);
            }
            is_complete &= count > 0;
            at += 3 + count;
        }
        Ok(if is_complete { boundary } else { Boundary { parameters: Vec::new(), ..boundary } })
    }

    /// A loop (508) of edges, each a member of a list, and perhaps of lone vertices.
    fn edge_loop(&self) -> Outcome<Boundary> {
        let (mut boundary, mut at, mut is_complete) = (Boundary::default(), 2, true);
        boundary.prefers = Prefer::Neither;
        for _ in 0..self.count(1)? {
            let count = self.count(at + 4)?;
            if self.count(at)? == 0 {
                let list = self.child_of_kind(at + 1, 504)?;
                let member = self.count(at + 2)?;
                if !(1..=list.count(1)?).contains(&member) {
                    return Err(self.invalid(format!("its list of edges has no edge {member}")));
                }
                let curves = list.child(5 * member - 3)?.curves()?;
                boundary.space.extend(directed(curves, self.count(at + 3)? == 1));
                is_complete &= count > 0;
            }
            for index in 0..count {
                boundary.parameters.extend(self.child(at + 6 + 2 * index)?.curves()?);
            }
            at += 5 + 2 * count;
        }
        // A lone vertex marks a pole, and encloses nothing.
        if !is_complete || boundary.space.is_empty() {
            boundary.parameters.clear();
        }
        Ok(boundary)
    }
}
