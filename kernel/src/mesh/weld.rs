//! Makes one vertex of those that share a position.

use glam::DVec3;

use super::Mesh;

impl Mesh {
    /// The mesh with one vertex at each distinct position that a triangle uses, and with no
    /// triangle that has two corners in one place. Normals are dropped.
    #[must_use]
    pub fn welded(&self) -> Self {
        const FREE: u32 = u32::MAX;
        let mut slots = vec![FREE; (2 * self.vertices.len()).next_power_of_two()];
        let mut renumbered = vec![FREE; self.vertices.len()];
        let mut vertices: Vec<DVec3> = Vec::new();
        let mut weld = |corner: u32| {
            let (known, position) =
                (&mut renumbered[corner as usize], self.vertices[corner as usize]);
            // Adding zero makes -0 and 0 the same bits.
            let bits = (position + 0.0).to_array().map(f64::to_bits);
            let mut slot = bits.into_iter().fold(0, |hash, bits| scramble(hash ^ bits)) as usize;
            while *known == FREE {
                slot &= slots.len() - 1;
                if slots[slot] == FREE {
                    slots[slot] = vertices.len() as u32;
                    vertices.push(position);
                }
                if vertices[slots[slot] as usize] == position {
                    *known = slots[slot];
                }
                slot += 1;
            }
            *known
        };
        let triangles = self
            .triangles
            .iter()
            .map(|triangle| triangle.map(&mut weld))
            .filter(is_proper)
            .collect();
        Self { vertices, triangles, normals: None }
    }
}

pub(super) fn is_proper(&[a, b, c]: &[u32; 3]) -> bool {
    a != b && b != c && c != a
}

/// Spreads every bit of a number over all the others.
#[inline]
pub(super) fn scramble(bits: u64) -> u64 {
    let wide = u128::from(bits ^ 0x5851_f42d_4c95_7f2d) * 0x9e37_79b9_7f4a_7c15;
    (wide >> 64) as u64 ^ wide as u64
}
