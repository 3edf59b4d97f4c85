//! A hierarchy of boxes over a list of things, in Morton order, which is quick to build.

use std::ops::Range;

use glam::DVec3;

use crate::Bounds;

/// The things under one leaf.
const LEAF: usize = 4;

/// A complete binary tree stored as a heap: node 1 is the root, and node k has 2k and 2k + 1.
#[derive(Clone, Debug)]
pub(crate) struct BoxTree {
    boxes: Vec<Bounds>,
    /// The things in the order of the leaves.
    order: Vec<u32>,
}

const NOTHING: Bounds = Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

impl BoxTree {
    pub(crate) fn new(things: &[Bounds]) -> Self {
        let all = things.iter().copied().fold(NOTHING, Bounds::union);
        let scale = 1023.0 / all.size();
        let code = |bounds: &Bounds| {
            let cell = ((bounds.centre() - all.min) * scale)
                .to_array()
                .map(|at| spread_bits(at as u64 & 1023));
            cell[0] << 2 | cell[1] << 1 | cell[2]
        };
        let mut keys: Vec<u64> =
            things.iter().zip(0..).map(|(bounds, index)| code(bounds) << 32 | index).collect();
        keys.sort_unstable();
        let order: Vec<u32> = keys.iter().map(|&key| key as u32).collect();
        let leaves = things.len().div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![NOTHING; 2 * leaves];
        for (leaf, members) in boxes[leaves..].iter_mut().zip(order.chunks(LEAF)) {
            *leaf =
                members.iter().map(|&member| things[member as usize]).fold(NOTHING, Bounds::union);
        }
        for node in (1..leaves).rev() {
            boxes[node] = boxes[2 * node].union(boxes[2 * node + 1]);
        }
        Self { boxes, order }
    }

    /// Over points, segments or triangles, each given by its corners.
    pub(crate) fn of<const CORNERS: usize>(
        things: impl IntoIterator<Item = [DVec3; CORNERS]>,
    ) -> Self {
        Self::new(&Vec::from_iter(things.into_iter().filter_map(Bounds::of)))
    }

    /// A value for every node, by its number: `own` of each thing under it, added up.
    pub(crate) fn totals<T: Copy + Default + std::ops::Add<Output = T>>(
        &self,
        own: impl Fn(usize) -> T,
    ) -> Vec<T> {
        let leaves = self.boxes.len() / 2;
        let mut totals = vec![T::default(); 2 * leaves];
        for (total, members) in totals[leaves..].iter_mut().zip(self.order.chunks(LEAF)) {
            *total = members.iter().fold(T::default(), |sum, &member| sum + own(member as usize));
        }
        for node in (1..leaves).rev() {
            totals[node] = totals[2 * node] + totals[2 * node + 1];
        }
        totals
    }

    /// Goes down through the nodes that `enter` accepts, and offers the things under accepted
    /// leaves to `visit` until it answers yes. Returns whether it did.
    #[inline]
    pub(crate) fn search(
        &self,
        mut enter: impl FnMut(usize, &Bounds) -> bool,
        mut visit: impl FnMut(usize) -> bool,
    ) -> bool {
        let leaves = self.boxes.len() / 2;
        let mut node = 1;
        loop {
            let bounds = &self.boxes[node];
            if bounds.min.x <= bounds.max.x && enter(node, bounds) {
                if node < leaves {
                    node *= 2;
                    continue;
                }
                if self.order[self.members(node - leaves)]
                    .iter()
                    .any(|&member| visit(member as usize))
                {
                    return true;
                }
            }
            // On to the next sibling of this node, or of its nearest forebear that has one.
            node = (node + 1) >> (node + 1).trailing_zeros();
            if node == 1 {
                return false;
            }
        }
    }

    /// Calls `visit` with everything that may reach into the box.
    pub(crate) fn near(&self, region: Bounds, mut visit: impl FnMut(usize)) {
        let each = |thing| {
            visit(thing);
            false
        };
        self.search(|_, bounds| bounds.overlaps(region), each);
    }

    /// Whether `hits` holds for anything whose box the line from `start` to `start + along` meets.
    pub(crate) fn any_along(
        &self,
        start: DVec3,
        along: DVec3,
        hits: impl FnMut(usize) -> bool,
    ) -> bool {
        let inverse = along.map(|part| if part == 0.0 { 1e100 } else { part.recip() });
        let meets = |_, bounds: &Bounds| {
            let (a, b) = ((bounds.min - start) * inverse, (bounds.max - start) * inverse);
            a.min(b).max_element().max(0.0) <= a.max(b).min_element().min(1.0)
        };
        self.search(meets, hits)
    }

    /// The things in runs of up to `count`, whose members are mostly near each other.
    pub(crate) fn runs(&self, count: usize) -> Vec<&[u32]> {
        self.order.chunks(count).collect()
    }

    fn members(&self, leaf: usize) -> Range<usize> {
        leaf * LEAF..self.order.len().min((leaf + 1) * LEAF)
    }
}

/// Ten bits, with two zeros after each.
fn spread_bits(bits: u64) -> u64 {
    let steps = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
    steps.into_iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
}
