//! What an entity is built from, found without reading it.
//!
//! The parts of an entity that cannot be read must not be taken for geometry of their own: the
//! surface under a lost face would come back untrimmed.

use std::sync::atomic::Ordering;

use super::directory::Entity;
use super::visit::File;
use crate::cad::number;

impl File {
    /// Marks all that an entity is built from as parts of it.
    pub(super) fn claim_parts(&self, entity: &Entity) {
        let mut waiting = vec![entity];
        while let Some(holder) = waiting.pop() {
            if self.searched[holder.pointer / 2].swap(true, Ordering::Relaxed) {
                continue;
            }
            // A damaged pointer must not take a sound face away with it.
            let may_hold_faces = matches!(holder.kind, 186 | 514);
            let parts = pointers(holder).into_iter().filter_map(|pointer| self.entity(pointer));
            for part in parts.filter(|part| may_hold_faces || !is_face_or_more(part)) {
                self.claim(part);
                waiting.push(part);
            }
        }
    }
}

fn is_face_or_more(entity: &Entity) -> bool {
    matches!(entity.kind, 143 | 144 | 186 | 308 | 402 | 408 | 510 | 514)
}

/// The pointers to the curves and surfaces of an entity, as far as its parameters can be followed.
fn pointers(entity: &Entity) -> Vec<f64> {
    let Ok(parameters) = &entity.parameters else { return Vec::new() };
    let most = parameters.numbers.len();
    let count =
        |index: usize| parameters.number(index).and_then(number::whole).unwrap_or(0).min(most);
    let run = |start: usize, length: usize, step: usize| (0..length).map(move |i| start + step * i);
    let places: Vec<usize> = match (entity.kind, entity.form) {
        (102, _) => run(2, count(1), 1).collect(),
        (108, _) => vec![5],
        (118 | 120, _) => vec![1, 2],
        (122 | 130 | 162 | 164 | 190 | 192 | 194 | 196 | 198, _) => vec![1],
        (140, _) => vec![5],
        (141, _) => {
            let (mut places, mut at) = (Vec::new(), 5);
            for _ in 0..count(4) {
                places.extend(run(at + 3, count(at + 2), 1).chain([at]));
                at += 3 + count(at + 2);
            }
            places
        }
        (142, _) => vec![3, 4],
        (143, _) => run(4, count(3), 1).chain([2]).collect(),
        (144, _) => run(4, 1 + count(3), 1).chain([1]).collect(),
        (186, _) => run(4, count(3), 2).chain([1]).collect(),
        (402, 9) => run(3, 1 + count(2), 1).collect(),
        (504, _) => run(2, count(1), 5).collect(),
        (508, _) => {
            let (mut places, mut at) = (Vec::new(), 2);
            for _ in 0..count(1) {
                places.extend(run(at + 6, count(at + 4), 2).chain([at + 1]));
                at += 5 + 2 * count(at + 4);
            }
            places
        }
        (510, _) => run(4, count(2), 1).chain([1]).collect(),
        (514, _) => run(2, count(1), 2).collect(),
        _ => Vec::new(),
    };
    places.into_iter().filter_map(|place| parameters.number(place)).collect()
}
