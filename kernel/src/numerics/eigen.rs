//! The principal axes of a symmetric 3 by 3 matrix, by Jacobi's rotations.

use glam::{DMat3, DVec3};

/// Convergence is quadratic, so a few sweeps reach round-off.
const SWEEPS: usize = 8;

/// The unit eigenvectors, in the order of falling eigenvalues.
pub(crate) fn principal_axes(mut matrix: DMat3) -> [DVec3; 3] {
    let mut axes = DMat3::IDENTITY;
    for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(3 * SWEEPS) {
        let angle = 0.5 * (2.0 * matrix.col(p)[q]).atan2(matrix.col(p)[p] - matrix.col(q)[q]);
        let (mut rotation, (sin, cos)) = (DMat3::IDENTITY, angle.sin_cos());
        *rotation.col_mut(p) = DVec3::AXES[p] * cos + DVec3::AXES[q] * sin;
        *rotation.col_mut(q) = DVec3::AXES[q] * cos - DVec3::AXES[p] * sin;
        matrix = rotation.transpose() * matrix * rotation;
        axes *= rotation;
    }
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| matrix.col(b)[b].total_cmp(&matrix.col(a)[a]));
    order.map(|axis| axes.col(axis))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axes_of_a_turned_diagonal_matrix_are_found() {
        let turn = DMat3::from_euler(glam::EulerRot::XYZ, 0.4, -1.1, 2.0);
        let axes = principal_axes(
            turn * DMat3::from_diagonal(DVec3::new(2.0, 9.0, 0.5)) * turn.transpose(),
        );
        for (found, column) in axes.into_iter().zip([1, 0, 2]) {
            assert!(found.cross(turn.col(column)).length() < 1e-12);
        }
    }
}
