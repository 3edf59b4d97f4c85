//! Joins pieces end to end into chains.
//!
//! Where ends have names, such as the vertices of a mesh, [`chain_by_key`] joins them exactly.
//! Where they only have places, [`chain_by_distance`] joins the nearest.

use glam::DVec3;

use super::polyline_of;

/// A piece closes on itself only if it is this many times as long as the gap between its ends.
/// Otherwise any piece shorter than the gap would become a loop, and drop out of its chain.
const SHORTEST_LOOP: f64 = 3.0;
/// How many of the ends that follow it in the sweep an end is compared with. This bounds the work
/// where thousands meet at one point.
const MOST_CANDIDATES: usize = 256;
/// The direction of the sweep: oblique, so that no usual plane puts all its points at one place.
const SWEEP: DVec3 = DVec3::new(0.79, 0.53, 0.31);

/// One piece in a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    /// Its index among the pieces given.
    pub(crate) piece: usize,
    /// Whether the chain runs through it from its end to its start.
    pub(crate) is_reversed: bool,
}

/// Pieces that follow one another. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    pub(crate) links: Vec<Link>,
    /// Whether the last leads back to the first.
    pub(crate) is_closed: bool,
}

impl Link {
    /// The link that enters by an end. Piece k has the ends 2k and 2k + 1.
    fn entering(end: usize) -> Self {
        Self { piece: end / 2, is_reversed: end % 2 == 1 }
    }

    /// The two ends of its piece, in the order in which the chain passes them.
    pub(crate) fn ends<K: Copy>(self, pieces: &[[K; 2]]) -> [K; 2] {
        let [start, end] = pieces[self.piece];
        if self.is_reversed { [end, start] } else { [start, end] }
    }
}

/// Chains the pieces whose ends have equal keys. With `is_directed`, none is reversed.
///
/// Each piece is in one chain, and no chain passes a key twice: a loop is split off as soon as it
/// closes. Chains start from free ends first, and otherwise in the order of the pieces.
pub(crate) fn chain_by_key<K: Copy + Ord>(pieces: &[[K; 2]], is_directed: bool) -> Vec<Chain> {
    let keys = pieces.as_flattened();
    let mut sorted: Vec<(K, usize)> = keys.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    let nodes: Vec<&[(K, usize)]> = sorted.chunk_by(|a, b| a.0 == b.0).collect();
    let mut node_of = vec![0; keys.len()];
    for (node, ends) in nodes.iter().enumerate() {
        ends.iter().for_each(|&(_, end)| node_of[end] = node);
    }
    let can_enter = |end: &usize| !is_directed || end.is_multiple_of(2);
    let entries = |node: usize| nodes[node].iter().map(|&(_, end)| end).filter(can_enter);
    let is_free = |end: &usize| {
        let node = node_of[*end];
        nodes[node].len() == if is_directed { entries(node).count() } else { 1 }
    };
    let starts =
        (0..keys.len()).filter(can_enter).filter(is_free).chain((0..keys.len()).step_by(2));
    let (mut is_used, mut chains) = (vec![false; pieces.len()], Vec::new());
    // For each node on the present path, how many links come before it.
    let mut depths: Vec<Option<usize>> = vec![None; nodes.len()];
    for start in starts {
        let (mut path, mut next) = (Vec::new(), Some(start).filter(|start| !is_used[start / 2]));
        let mut finish = |ends: Vec<usize>, is_closed, depths: &mut [Option<usize>]| {
            ends.iter().for_each(|&end| depths[node_of[end]] = None);
            chains.push(Chain { links: ends.into_iter().map(Link::entering).collect(), is_closed });
        };
        while let Some(end) = next {
            (is_used[end / 2], depths[node_of[end]]) = (true, Some(path.len()));
            path.push(end);
            let reached = node_of[end ^ 1];
            if let Some(depth) = depths[reached] {
                finish(path.split_off(depth), true, &mut depths);
            }
            next = entries(reached).find(|end| !is_used[end / 2]);
        }
        if !path.is_empty() {
            finish(path, false, &mut depths);
        }
    }
    chains
}

/// The keys along each chain of directed pieces, whatever their order. A closed chain ends with the
/// key that it starts with.
pub(crate) fn chained_keys<K: Copy + Ord>(mut pieces: Vec<[K; 2]>) -> Vec<Vec<K>> {
    pieces.sort_unstable();
    let keys = |Chain { links, .. }| polyline_of(links.iter().map(|link| pieces[link.piece]));
    chain_by_key(&pieces, true).into_iter().map(keys).collect()
}

/// Chains the pieces whose ends lie within `gap` of each other, the nearest ends first, reversing
/// pieces as need be. `length` gives that of a piece. Each piece is in one chain, and the open chains
/// come first.
pub(crate) fn chain_by_distance(
    pieces: &[[DVec3; 2]],
    gap: f64,
    length: impl Fn(usize) -> f64,
) -> Vec<Chain> {
    let partners = pair_ends(pieces.as_flattened(), gap, length);
    let free_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    let (mut is_used, mut chains) = (vec![false; pieces.len()], Vec::new());
    for start in free_ends.chain((0..partners.len()).step_by(2)) {
        let (mut links, mut next) = (Vec::new(), Some(start));
        while let Some(end) = next.filter(|end| !std::mem::replace(&mut is_used[end / 2], true)) {
            links.push(Link::entering(end));
            next = partners[end ^ 1];
        }
        if !links.is_empty() {
            chains.push(Chain { links, is_closed: next == Some(start) });
        }
    }
    chains
}

/// The end that each end is joined to: a greedy matching of the pairs that a sweep finds.
fn pair_ends(ends: &[DVec3], gap: f64, length: impl Fn(usize) -> f64) -> Vec<Option<usize>> {
    let sweep = SWEEP.normalize();
    let mut order: Vec<(f64, usize)> = ends.iter().map(|end| end.dot(sweep)).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut pairs = Vec::new();
    for (rank, &(place, end)) in order.iter().enumerate() {
        let candidates = order[rank + 1..].iter().take(MOST_CANDIDATES);
        for &(_, other) in candidates.take_while(|other| other.0 - place <= gap) {
            let distance = ends[end].distance(ends[other]);
            if distance <= gap
                && (end / 2 != other / 2 || length(end / 2) > SHORTEST_LOOP * distance)
            {
                pairs.push((distance, end, other));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = vec![None; ends.len()];
    for (_, end, other) in pairs {
        if partners[end].is_none() && partners[other].is_none() {
            (partners[end], partners[other]) = (Some(other), Some(end));
        }
    }
    partners
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn an_open_chain_starts_at_its_free_end_and_a_figure_of_eight_is_two_loops() {
        let pieces = vec![[8, 7], [9, 8], [0, 1], [1, 2], [2, 3], [3, 1], [1, 4], [4, 0]];
        assert_eq!(chained_keys(pieces), [vec![9, 8, 7], vec![1, 2, 3, 1], vec![0, 1, 4, 0]]);
    }

    #[test]
    fn the_nearest_ends_are_joined_and_only_within_the_gap() {
        let pieces = [[0.0, 1.0], [1.05, 3.0], [2.0, 1.01]].map(|ends| ends.map(|x| DVec3::X * x));
        let lengths = |gap| -> Vec<usize> {
            chain_by_distance(&pieces, gap, |_| 1.0).iter().map(|chain| chain.links.len()).collect()
        };
        assert_eq!((lengths(0.1), lengths(0.009)), (vec![2, 1], vec![1, 1, 1]));
        assert_eq!(
            chain_by_distance(&pieces, 0.1, |_| 1.0)[0].links[1],
            Link { piece: 2, is_reversed: true }
        );
    }

    #[test]
    fn a_piece_closes_on_itself_only_if_it_is_long_beside_its_gap() {
        let closes =
            |length| chain_by_distance(&[[DVec3::ZERO, DVec3::X]], 2.0, |_| length)[0].is_closed;
        assert!(closes(3.1) && !closes(2.9));
    }

    proptest! {
        #[test]
        fn every_piece_is_used_once_and_follows_the_one_before(
            pieces in prop::collection::vec([0..8, 0..8], 0..20),
            is_directed: bool,
        ) {
            let mut used = Vec::new();
            for Chain { links, is_closed } in chain_by_key(&pieces, is_directed) {
                let ends: Vec<[i32; 2]> = links.iter().map(|link| link.ends(&pieces)).collect();
                prop_assert!(ends.array_windows().all(|[a, b]| a[1] == b[0]));
                prop_assert_eq!(is_closed, ends[0][0] == ends[ends.len() - 1][1]);
                prop_assert!(!is_directed || links.iter().all(|link| !link.is_reversed));
                used.extend(links.iter().map(|link| link.piece));
            }
            used.sort_unstable();
            prop_assert!(used.into_iter().eq(0..pieces.len()));
        }
    }
}
