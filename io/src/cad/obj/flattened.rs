//! Pieces of skin, each as an object whose texture coordinates are its flat places.

use hullform_kernel::mesh::Flattened;

use super::statement::escaped;
use crate::WriteOptions;
use crate::cad::number::push_line;
use crate::cad::units::{self, Scale};

pub(super) fn file(pieces: &[Flattened], options: &WriteOptions) -> Vec<u8> {
    let scale = Scale(options.unit.unwrap_or_default());
    let mut bytes = format!("# {}\n", units::signature(scale.0)).into_bytes();
    let line = |bytes: &mut Vec<u8>, keyword: &str, values: &[f64]| {
        push_line(bytes, keyword, values.iter().map(|&value| scale.length(value)));
    };
    let mut first = 1;
    for piece in pieces {
        let name = escaped(&piece.name);
        bytes.extend(format!("o {name}\n").bytes());
        piece.mesh.vertices().iter().for_each(|at| line(&mut bytes, "v", &at.to_array()));
        piece.flat.iter().for_each(|at| line(&mut bytes, "vt", &at.to_array()));
        for triangle in piece.mesh.triangles() {
            let [a, b, c] = triangle.map(|corner| first + corner as usize);
            bytes.extend(format!("f {a}/{a} {b}/{b} {c}/{c}\n").bytes());
        }
        first += piece.flat.len();
    }
    bytes
}
