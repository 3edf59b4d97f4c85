//! The units of representations, and what carries one into another.

use glam::{DAffine3, DVec3};

use super::node::{Node, Outcome};
use super::syntax::Value;
use crate::cad::trim;

#[derive(Clone, Copy)]
pub(super) struct Units {
    /// In metres.
    pub(super) length: Option<f64>,
    /// In radians.
    pub(super) angle: f64,
    /// The distance within which points are one, in the unit of length, or zero.
    pub(super) uncertainty: f64,
}

impl Node<'_> {
    /// The units of a representation.
    pub(super) fn units(self) -> Outcome<Units> {
        let mut units = Units { length: None, angle: 1.0, uncertainty: 0.0 };
        let Some(assigned) = self.child(2)?.part("GLOBAL_UNIT_ASSIGNED_CONTEXT") else {
            return Ok(units);
        };
        for unit in assigned.children(assigned.indices().len().saturating_sub(1))? {
            if unit.part("LENGTH_UNIT").is_some() {
                units.length = Some(unit.size_of_unit()?);
            } else if unit.part("PLANE_ANGLE_UNIT").is_some() {
                units.angle = unit.size_of_unit()?;
            }
        }
        units.uncertainty = self.uncertainty(units.length).unwrap_or(0.0).max(0.0);
        Ok(units)
    }

    /// It has a unit of its own. One that cannot be understood is no reason to refuse a hull.
    fn uncertainty(self, length: Option<f64>) -> Option<f64> {
        let assigned = self.child(2).ok()?.part("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")?;
        let measures = assigned.children(assigned.indices().last()?).ok()?;
        measures.into_iter().find_map(|measure| {
            let unit = measure.child(1).ok().filter(|unit| unit.part("LENGTH_UNIT").is_some())?;
            Some(measure.number(0).ok()? * unit.size_of_unit().ok()? / length?)
        })
    }

    /// The axes, or the operator, to which a value refers.
    pub(super) fn placement(self, index: usize) -> Outcome<DAffine3> {
        match self.child(index)? {
            child if child.is_operator() => child.operator(),
            _ => self.axes(index),
        }
    }

    pub(super) fn is_operator(self) -> bool {
        self.kind == "CARTESIAN_TRANSFORMATION_OPERATOR_3D"
    }

    /// Unlike axes, an operator may scale and mirror.
    pub(super) fn operator(self) -> Outcome<DAffine3> {
        // The editions of the standard differ in how many names come first.
        let first = self.indices().len().saturating_sub(5);
        let direction = |index: usize, usual: DVec3| {
            self.optional_child(first + index)?.map_or(Ok(usual), Self::coordinates)
        };
        let (x, y, z) = (direction(0, DVec3::X)?, direction(1, DVec3::Y)?, direction(4, DVec3::Z)?);
        let axes = trim::frame(self.point(first + 2)?, z, x)
            .ok_or_else(|| self.invalid("its axis has no length"))?;
        let scale = match self.value(first + 3) {
            Value::Unset => 1.0,
            _ => self.number(first + 3)?,
        };
        if scale <= 0.0 {
            return Err(self.invalid("its scale must be above zero"));
        }
        let hand = if y.dot(axes.y_axis) < 0.0 { -1.0 } else { 1.0 };
        Ok(axes * DAffine3::from_scale(DVec3::new(1.0, hand, 1.0) * scale))
    }

    fn size_of_unit(self) -> Outcome<f64> {
        let size = match (self.part("SI_UNIT"), self.part("CONVERSION_BASED_UNIT")) {
            (Some(unit), _) => match unit.value(0) {
                Value::Unset => 1.0,
                Value::Word("KILO") => 1e3,
                Value::Word("DECI") => 1e-1,
                Value::Word("CENTI") => 1e-2,
                Value::Word("MILLI") => 1e-3,
                Value::Word("MICRO") => 1e-6,
                _ => f64::NAN,
            },
            (_, Some(unit)) => {
                unit.child(1)?.number(0)? * unit.child(1)?.child(1)?.size_of_unit()?
            }
            _ => f64::NAN,
        };
        if (1e-9..=1e9).contains(&size) {
            Ok(size)
        } else {
            Err(self.invalid("this unit is not known"))
        }
    }

    /// What carries one representation into another, so that a placement in the first comes to lie
    /// on one in the second. Each is in its own unit.
    pub(super) fn carrying(self, from: DAffine3, holder: Self, to: DAffine3) -> Outcome<DAffine3> {
        let ratio =
            self.units()?.length.zip(holder.units()?.length).map_or(1.0, |(own, its)| own / its);
        Ok(to * DAffine3::from_scale(DVec3::splat(ratio)) * from.inverse())
    }
}
