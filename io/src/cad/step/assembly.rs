//! Which representations are bodies, and where each is placed in another.
//!
//! The bodies are the shapes of the products, and whatever those hold. Other representations repeat
//! some of their faces for an aspect, or show them in a drawing.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use glam::DAffine3;

use super::node::{File, Node, Outcome};
use super::syntax::Value;
use crate::cad::damaged;

/// Representations that share a space are one group, known by the number of one of them.
#[derive(Default)]
pub(super) struct Assembly<'a> {
    leaders: HashMap<u64, u64>,
    groups: BTreeMap<u64, Vec<Node<'a>>>,
    /// What each representation holds, and where.
    components: HashMap<u64, Vec<(Node<'a>, DAffine3)>>,
    /// The groups that are the shape of a product.
    products: BTreeSet<u64>,
    /// The groups that describe something else, such as an aspect of a shape.
    aspects: BTreeSet<u64>,
}

/// The faces and the mapped representations in a group, by their numbers.
#[derive(Default)]
struct Contents {
    faces: Vec<u64>,
    mapped: Vec<u64>,
}

/// Where to start reading.
pub(super) struct Roots<'a> {
    /// One representation of each body that nothing holds.
    pub(super) bodies: Vec<Node<'a>>,
    /// The representations that are in no body, and yet have faces that are in none either.
    pub(super) strays: Vec<Node<'a>>,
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
            let ends = [relationship.child(2)?, relationship.child(3)?];
            if ends.iter().all(is_shape) {
                assembly.relate(relationship, ends, holders.get(&relationship.id).copied())?;
            }
        }
        assembly.tie_to_products(file);
        Ok(assembly)
    }

    /// Sorts the groups into the shapes of products and the rest. The shapes of one product share
    /// its space, and go wherever it is placed.
    fn tie_to_products(&mut self, file: &'a File<'a>) {
        let (mut ties, mut first_shapes) = (Vec::new(), HashMap::new());
        for link in file.nodes().filter(|node| node.kind.ends_with("_DEFINITION_REPRESENTATION")) {
            let shape = link.child(1).ok().filter(|shape| self.leaders.contains_key(&shape.id));
            let described = link.child(0).and_then(|property| Ok((property, property.child(2)?)));
            let (Some(shape), Ok((property, owner))) = (shape, described) else { continue };
            let is_product = link.kind.starts_with("SHAPE")
                && property.kind == "PRODUCT_DEFINITION_SHAPE"
                && matches!(
                    owner.kind,
                    "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"
                );
            ties.push((shape.id, is_product));
            // One that holds others may hold the product's other shape, and cannot share its space.
            if is_product && !self.holds_any(shape) {
                self.unite(*first_shapes.entry(owner.id).or_insert(shape.id), shape.id);
            }
        }
        for (shape, is_product) in ties {
            let groups = if is_product { &mut self.products } else { &mut self.aspects };
            groups.insert(self.leaders[&shape]);
        }
    }

    fn holds_any(&self, shape: Node<'a>) -> bool {
        let mut items = shape.listed(1).into_iter().flatten().flatten();
        self.components.contains_key(&shape.id) || items.any(|item| item.kind == "MAPPED_ITEM")
    }

    /// `holder` is the end that holds the other, if the tree of products says.
    fn relate(
        &mut self,
        link: Node<'a>,
        mut ends: [Node<'a>; 2],
        holder: Option<u64>,
    ) -> Outcome<()> {
        let moved = link.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION");
        let mut places = match moved.map(|moved| moved.child(0)).transpose()? {
            Some(operator) if operator.is_operator() => [DAffine3::IDENTITY, operator.operator()?],
            Some(items) => [items.placement(2)?, items.placement(3)?],
            None if holder.is_some() => [DAffine3::IDENTITY; 2],
            None => {
                self.unite(ends[0].id, ends[1].id);
                return Ok(());
            }
        };
        // The part should be named before its holder, but some writers do the opposite.
        if holder == Some(ends[0].id) {
            ends.reverse();
            places.reverse();
        }
        let placement = ends[0].carrying(places[0], ends[1], places[1])?;
        self.components.entry(ends[1].id).or_default().push((ends[0], placement));
        Ok(())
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

    pub(super) fn roots(&self) -> Outcome<Roots<'a>> {
        let contents: BTreeMap<u64, Contents> =
            self.groups.iter().map(|(&leader, members)| (leader, Contents::of(members))).collect();
        let all: BTreeSet<u64> = self.groups.keys().copied().collect();
        let faces_in = |groups: &BTreeSet<u64>| -> HashSet<u64> {
            groups.iter().flat_map(|group| &contents[group].faces).copied().collect()
        };
        // Some files have no products, or leave their faces untied to them.
        let mut choices =
            [self.products.clone(), &(&all - &self.aspects) | &self.products, all.clone()]
                .map(|starts| self.reached(starts, &contents));
        let choice = choices.iter().position(|groups| !faces_in(groups).is_empty());
        let bodies = std::mem::take(&mut choices[choice.unwrap_or(1)]);
        let held = bodies.iter().flat_map(|&group| self.held_by(group, &contents)).collect();
        let free = &bodies - &held;
        if self.reached(free.clone(), &contents) != bodies {
            return Err(damaged("its parts hold one another, which makes a cycle").into());
        }
        let read = faces_in(&bodies);
        let has_more = |group: &&u64| contents[group].faces.iter().any(|face| !read.contains(face));
        Ok(Roots {
            bodies: free.iter().map(|group| self.groups[group][0]).collect(),
            strays: (&all - &bodies).iter().filter(has_more).map(|g| self.groups[g][0]).collect(),
        })
    }

    /// The groups that one holds, as components or by mapping them.
    fn held_by(&self, group: u64, contents: &BTreeMap<u64, Contents>) -> Vec<u64> {
        let components = self.groups[&group].iter().flat_map(|member| self.components(member.id));
        let all = components.map(|(part, _)| &part.id).chain(&contents[&group].mapped);
        all.filter_map(|part| self.leaders.get(part)).copied().collect()
    }

    /// The groups, and all that they hold at any depth.
    fn reached(
        &self,
        mut groups: BTreeSet<u64>,
        contents: &BTreeMap<u64, Contents>,
    ) -> BTreeSet<u64> {
        let mut waiting: Vec<u64> = groups.iter().copied().collect();
        while let Some(group) = waiting.pop() {
            waiting.extend(self.held_by(group, contents).into_iter().filter(|&g| groups.insert(g)));
        }
        groups
    }

    /// The representations that share a space with this one, and itself.
    pub(super) fn group(&self, member: u64) -> &[Node<'a>] {
        self.leaders.get(&member).map_or(&[], |leader| &self.groups[leader])
    }

    pub(super) fn components(&self, holder: u64) -> &[(Node<'a>, DAffine3)] {
        self.components.get(&holder).map_or(&[], Vec::as_slice)
    }
}

impl Contents {
    /// Damage is passed over here, and met again when the items are read.
    fn of(representations: &[Node<'_>]) -> Self {
        let (mut contents, mut seen) = (Self::default(), HashSet::new());
        let mut waiting: Vec<Node<'_>> = representations
            .iter()
            .flat_map(|all| all.listed(1).unwrap_or_default())
            .flatten()
            .collect();
        while let Some(item) = waiting.pop() {
            if !seen.insert(item.id) {
                continue;
            }
            if item.kind == "MAPPED_ITEM" {
                contents.mapped.extend(item.child(1).and_then(|map| Ok(map.child(1)?.id)));
            } else if item.is_face() {
                contents.faces.push(item.id);
            }
            waiting.extend(item.members().into_iter().flatten().flatten().flatten());
        }
        contents
    }
}

impl Node<'_> {
    /// Each instance in a list, or why it cannot be reached.
    pub(super) fn listed(self, index: usize) -> Outcome<Vec<Outcome<Self>>> {
        self.each(index, |list, place| Ok(list.child(place)))
    }

    /// What the item holds, if it is a solid, a shell or a set.
    pub(super) fn members(self) -> Option<Outcome<Vec<Outcome<Self>>>> {
        Some(match self.kind {
            "MANIFOLD_SOLID_BREP" | "FACETED_BREP" => Ok(vec![self.child(1)]),
            "BREP_WITH_VOIDS" => {
                self.listed(2).map(|voids| [self.child(1)].into_iter().chain(voids).collect())
            }
            "SHELL_BASED_SURFACE_MODEL"
            | "FACE_BASED_SURFACE_MODEL"
            | "OPEN_SHELL"
            | "CLOSED_SHELL"
            | "CONNECTED_FACE_SET"
            | "GEOMETRIC_SET"
            | "GEOMETRIC_CURVE_SET" => self.listed(1),
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                Ok(vec![self.child(2)])
            }
            _ => return None,
        })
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
