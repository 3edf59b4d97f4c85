//! Representations: their units, and where each is placed in another.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::{DAffine3, DVec3};

use super::node::{File, Node, Outcome};
use super::syntax::Value;

#[derive(Clone, Copy)]
pub(super) struct Units {
    /// In metres.
    pub(super) length: Option<f64>,
    /// In radians.
    pub(super) angle: f64,
}

impl Node<'_> {
    /// The units of a representation.
    pub(super) fn units(self) -> Outcome<Units> {
        let mut units = Units { length: None, angle: 1.0 };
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
        Ok(units)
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

/// Representations that share a space are one group, known by the number of one of them.
#[derive(Default)]
pub(super) struct Assembly<'a> {
    leaders: HashMap<u64, u64>,
    groups: BTreeMap<u64, Vec<Node<'a>>>,
    /// What each representation holds, and where.
    components: HashMap<u64, Vec<(Node<'a>, DAffine3)>>,
    held: HashSet<u64>,
}

impl<'a> Assembly<'a> {
    pub(super) fn of(file: &'a File<'a>) -> Outcome<Self> {
        let mut assembly = Self::default();
        let is_shape = |node: &Node<'_>| {
            node.kind.ends_with("SHAPE_REPRESENTATION") && matches!(node.value(1), Value::List(_))
        };
        for shape in file.nodes().filter(is_shape) {
            assembly.leaders.insert(shape.id, shape.id);
            assembly.groups.insert(shape.id, vec![shape]);
        }
        let holders = holders(file);
        let is_relationship = |node: &Node<'_>| {
            matches!(node.kind, "REPRESENTATION_RELATIONSHIP" | "SHAPE_REPRESENTATION_RELATIONSHIP")
        };
        for relationship in file.nodes().filter(is_relationship) {
            let mut ends = [relationship.child(2)?, relationship.child(3)?];
            if !ends.iter().all(is_shape) {
                continue;
            }
            let Some(moved) = relationship.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")
            else {
                assembly.unite(ends[0].id, ends[1].id);
                continue;
            };
            let mut places = [moved.child(0)?.axes(2)?, moved.child(0)?.axes(3)?];
            // The part should be named before its holder, but some writers do the opposite.
            if holders.get(&relationship.id) == Some(&ends[0].id) {
                ends.reverse();
                places.reverse();
            }
            let placement = ends[0].carrying(places[0], ends[1], places[1])?;
            assembly.components.entry(ends[1].id).or_default().push((ends[0], placement));
            assembly.held.insert(ends[0].id);
        }
        for map in file.all_of("REPRESENTATION_MAP") {
            assembly.held.insert(map.child(1)?.id);
        }
        Ok(assembly)
    }

    fn unite(&mut self, first: u64, second: u64) {
        let mut leaders = [first, second].map(|id| self.leaders[&id]);
        leaders.sort_by_key(|leader| self.groups[leader].len());
        if leaders[0] != leaders[1] {
            let members = self.groups.remove(&leaders[0]).unwrap_or_default();
            self.leaders.extend(members.iter().map(|member| (member.id, leaders[1])));
            self.groups.entry(leaders[1]).or_default().extend(members);
        }
    }

    /// One representation of each group that nothing holds.
    pub(super) fn roots(&self) -> impl Iterator<Item = Node<'a>> {
        let is_free =
            |group: &&Vec<Node<'a>>| group.iter().all(|member| !self.held.contains(&member.id));
        self.groups.values().filter(is_free).map(|group| group[0])
    }

    /// The representations that share a space with this one, and itself.
    pub(super) fn group(&self, member: u64) -> &[Node<'a>] {
        self.leaders.get(&member).map_or(&[], |leader| &self.groups[leader])
    }

    pub(super) fn components(&self, holder: u64) -> &[(Node<'a>, DAffine3)] {
        self.components.get(&holder).map_or(&[], Vec::as_slice)
    }
}

/// The representation of the holder in each relationship, as the tree of products has it.
fn holders(file: &File<'_>) -> HashMap<u64, u64> {
    let shape_of_product =
        |link: Node<'_>| Outcome::Ok((link.child(0)?.child(2)?.id, link.child(1)?.id));
    let shapes: HashMap<u64, u64> =
        file.all_of("SHAPE_DEFINITION_REPRESENTATION").flat_map(shape_of_product).collect();
    let holder = |link: Node<'_>| {
        let product = link.child(1).and_then(|shape| shape.child(2)?.child(3)).ok()?;
        Some((link.child(0).ok()?.id, *shapes.get(&product.id)?))
    };
    file.all_of("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION").filter_map(holder).collect()
}
