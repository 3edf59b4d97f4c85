//! Following references from instance to instance, and reading each one's values.

use std::fmt::Display;

use glam::{DAffine3, DVec3};
use hullform_kernel::limits;

use super::lines::Unwrapped;
use super::strings;
use super::syntax::{Instance, Structure, Value};
use crate::Error;
use crate::cad::budget::Budget;
use crate::cad::failure::{self, Cause};
use crate::cad::{damaged, trim};

/// The type of an instance that is not read, or else what is wrong with one.
pub(super) type Fault = crate::cad::Fault<String>;
pub(super) type Outcome<T> = Result<T, Fault>;

pub(super) struct File<'a> {
    lines: &'a Unwrapped,
    pub(super) structure: Structure<'a>,
    budget: Budget,
}

/// An instance, and how many references were followed to reach it.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    file: &'a File<'a>,
    pub(super) id: u64,
    pub(super) kind: &'a str,
    instance: &'a Instance<'a>,
    values: &'a [Value<'a>],
    depth: usize,
}

impl<'a> File<'a> {
    pub(super) fn parse(lines: &'a Unwrapped) -> Result<Self, Error> {
        // Each edge is visited from two faces, and a point is an instance of its own.
        let budget = Budget::for_file(4 * lines.bytes.len());
        Ok(Self { lines, structure: Structure::parse(lines)?, budget })
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.structure.instances.iter().map(|(&id, instance)| self.node(id, instance, 0))
    }

    pub(super) fn all_of(&self, kind: &str) -> impl Iterator<Item = Node<'_>> {
        self.nodes().filter(move |node| node.kind == kind)
    }

    fn node<'b>(&'b self, id: u64, instance: &'b Instance<'b>, depth: usize) -> Node<'b> {
        Node { file: self, id, kind: instance.kind, instance, values: &instance.values, depth }
    }
}

impl<'a> Node<'a> {
    pub(super) fn invalid(self, cause: impl Display) -> Fault {
        self.error(cause).into()
    }

    fn error(self, cause: impl Display) -> Error {
        let line = self.file.lines.line_at(self.instance.offset);
        damaged(format!("#{} ({}): {cause}", self.id, self.kind)).at_line(line)
    }

    /// Names this instance in the error of something that was made from it.
    pub(super) fn check<T>(self, result: Result<T, impl Cause>) -> Outcome<T> {
        result.map_err(|cause| failure::because(self.error(&cause), cause).into())
    }

    pub(super) fn unsupported<T>(self) -> Outcome<T> {
        Err(Fault::Unsupported(self.kind.to_owned()))
    }

    /// The same instance, with only the values that one of its types gives it.
    pub(super) fn part(self, kind: &str) -> Option<Self> {
        let own = self.instance.parts.iter().find(|part| part.0 == kind);
        own.map(|part| Self { values: &part.1, ..self }).or((self.kind == kind).then_some(self))
    }

    /// The instance as it is reached from another.
    pub(super) fn under(self, parent: Self) -> Outcome<Self> {
        parent.follow(self.id)
    }

    fn follow(self, id: u64) -> Outcome<Self> {
        let instance = self.file.structure.instances.get(&id);
        let instance = instance
            .ok_or_else(|| self.invalid(format!("it refers to #{id}, which is missing")))?;
        if self.depth >= limits::NESTING {
            return Err(self.invalid("its references make a cycle, or are nested too deep"));
        }
        self.file.budget.spend(instance.length / 8)?;
        Ok(self.file.node(id, instance, self.depth + 1))
    }

    pub(super) fn value(self, index: usize) -> &'a Value<'a> {
        self.values.get(index).unwrap_or(&Value::Unset)
    }

    pub(super) fn indices(self) -> std::ops::Range<usize> {
        0..self.values.len()
    }

    fn lacks(self, index: usize, what: &str) -> Fault {
        self.invalid(format!("value {} must be {what}", index + 1))
    }

    pub(super) fn number(self, index: usize) -> Outcome<f64> {
        match self.value(index) {
            Value::Number(number) => Ok(*number),
            _ => Err(self.lacks(index, "a number")),
        }
    }

    /// Whether a logical value is anything but false.
    pub(super) fn flag(self, index: usize) -> bool {
        !matches!(self.value(index), Value::Word("F"))
    }

    /// A string, or nothing.
    pub(super) fn text(self, index: usize) -> String {
        match self.value(index) {
            Value::Text(raw) => strings::decode(raw),
            _ => String::new(),
        }
    }

    pub(super) fn child(self, index: usize) -> Outcome<Self> {
        self.optional_child(index)?.ok_or_else(|| self.lacks(index, "a reference"))
    }

    pub(super) fn optional_child(self, index: usize) -> Outcome<Option<Self>> {
        match self.value(index) {
            Value::Reference(id) => self.follow(*id).map(Some),
            _ => Ok(None),
        }
    }

    /// The same instance, with the members of one of its lists for values.
    pub(super) fn list(self, index: usize) -> Outcome<Self> {
        match self.value(index) {
            Value::List(values) => Ok(Self { values, ..self }),
            _ => Err(self.lacks(index, "a list")),
        }
    }

    /// Each member of a list, as `read` takes it from its place.
    pub(super) fn each<T>(
        self,
        index: usize,
        read: impl Fn(Self, usize) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let list = self.list(index)?;
        list.indices().map(|member| read(list, member)).collect()
    }

    pub(super) fn children(self, index: usize) -> Outcome<Vec<Self>> {
        self.each(index, Self::child)
    }

    /// The point, vertex, direction or vector to which a value refers. One in a plane has z = 0.
    pub(super) fn point(self, index: usize) -> Outcome<DVec3> {
        let child = self.child(index)?;
        match child.kind {
            "VERTEX_POINT" => child.point(1),
            "VECTOR" => Ok(child.point(1)?.normalize_or_zero() * child.number(2)?),
            _ => child.coordinates(),
        }
    }

    pub(super) fn coordinates(self) -> Outcome<DVec3> {
        if !matches!(self.kind, "CARTESIAN_POINT" | "DIRECTION") {
            return self.unsupported();
        }
        let list = self.list(1)?;
        Ok(DVec3::new(
            list.number(0)?,
            list.number(1)?,
            if list.values.len() > 2 { list.number(2)? } else { 0.0 },
        ))
    }

    /// The axes of the placement to which a value refers.
    pub(super) fn axes(self, index: usize) -> Outcome<DAffine3> {
        let placement = self.child(index)?;
        let direction = |index: usize, usual: DVec3| {
            placement.optional_child(index)?.map_or(Ok(usual), Self::coordinates)
        };
        let (z, x) = match placement.kind {
            "AXIS2_PLACEMENT_2D" => (DVec3::Z, direction(2, DVec3::X)?),
            "AXIS1_PLACEMENT" | "AXIS2_PLACEMENT_3D" => {
                (direction(2, DVec3::Z)?, direction(3, DVec3::X)?)
            }
            _ => return placement.unsupported(),
        };
        trim::frame(placement.point(1)?, z, x)
            .ok_or_else(|| placement.invalid("its axis has no length"))
    }
}
