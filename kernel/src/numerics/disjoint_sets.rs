//! Union-find, with path halving.

/// Things numbered from zero, gathered into sets.
pub(crate) struct DisjointSets {
    /// Each thing's parent, which is never a later thing.
    parents: Vec<usize>,
}

impl DisjointSets {
    /// Each of `count` things in a set of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    pub(crate) fn join(&mut self, pair: [usize; 2]) {
        let [a, b] = pair.map(|thing| self.root(thing));
        self.parents[a.max(b)] = a.min(b);
    }

    /// Each thing's set. The sets are numbered from zero in the order of their first things.
    pub(crate) fn numbered(mut self) -> Vec<usize> {
        let mut count = 0;
        for thing in 0..self.parents.len() {
            let parent = self.parents[thing];
            self.parents[thing] = if parent == thing { count } else { self.parents[parent] };
            count += usize::from(parent == thing);
        }
        self.parents
    }

    fn root(&mut self, mut thing: usize) -> usize {
        while self.parents[thing] != thing {
            self.parents[thing] = self.parents[self.parents[thing]];
            thing = self.parents[thing];
        }
        thing
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_numbered_by_their_first_things() {
        let mut sets = DisjointSets::new(6);
        [[5, 3], [4, 1], [3, 0]].into_iter().for_each(|pair| sets.join(pair));
        assert_eq!(sets.numbered(), [0, 1, 2, 0, 1, 0]);
    }
}
