//! Masts, spars, sails and rails, which are no part of the skin.

use std::collections::BTreeSet;

use super::bodies::measured_patches;
use super::remnant::Remnants;
use super::{Shell, place};
use crate::mesh::open_edges;
use crate::{Bounds, NoteKind, Notes};

/// Seen from above, a piece of rig covers less than this share of what the hull does. A cabin covers more.
const SMALL_IN_PLAN: f64 = 0.03;
/// A spar is shorter and narrower than this share of the hull.
const SLENDER: f64 = 0.15;

/// The shell without the loose patches that stand above the hull and are small in plan, if it has any.
pub(super) fn unrigged(shell: &Shell, notes: &mut Notes) -> Option<Remnants> {
    let first = shell.patch(0);
    if (0..shell.sources.len()).all(|triangle| shell.patch(triangle) == first) {
        return None;
    }
    let mut patches = measured_patches(shell, |facing| facing.z.abs());
    let main = *patches.values().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let least = SMALL_IN_PLAN * main.0;
    let rims = open_edges(&shell.skin, true);
    let open: BTreeSet<u32> = rims.iter().map(|edge| shell.patch(edge.triangle as usize)).collect();
    // A sail that is sheeted out covers some of the plan too. It is tall, and thin or clear of the sides.
    let is_sail = |patch: &u32, bounds: Bounds| {
        let is_aloft = bounds.min.z > main.1.max.z - SLENDER * main.1.extent().z;
        bounds.extent().z > bounds.extent().truncate().max_element()
            && (is_aloft || open.contains(patch))
    };
    let parts =
        patches.iter().filter(|(patch, (plan, bounds))| *plan >= least && !is_sail(patch, *bounds));
    let hull = parts.map(|(_, patch)| patch.1).reduce(Bounds::union)?;
    patches.retain(|patch, &mut (plan, bounds)| {
        let is_spar = bounds.extent().truncate().cmplt(SLENDER * hull.extent().truncate()).all();
        // An upright side that is not joined to its bottom is small in plan too, but reaches down to it.
        let is_apart = is_spar
            || is_sail(patch, bounds)
            || !open.contains(patch)
            || bounds.min.z > hull.max.z + SLENDER * hull.extent().y;
        (plan < least || is_sail(patch, bounds)) && bounds.centre().z > hull.max.z && is_apart
    });
    let highest =
        patches.values().map(|patch| patch.1).max_by(|a, b| a.max.z.total_cmp(&b.max.z))?;
    let at = place(highest.centre().with_z(highest.max.z));
    notes.record_once(
        NoteKind::Skipped,
        format!("a rig or fittings above the hull are not counted as skin; the highest is at {at}"),
    );
    // A mast may be joined to the keel that it stands on.
    let bottom = main.1.min.z;
    let is_keel = |at: usize| {
        patches[&shell.patches[at]].1.min.z < bottom
            && shell.all.triangle(at).iter().all(|corner| corner.z < main.1.centre().z)
    };
    let triangles = (0..shell.roles.len()).filter(|&at| {
        shell.turn(at).is_some() && patches.contains_key(&shell.patches[at]) && !is_keel(at)
    });
    Some(Remnants::without(shell, triangles.map(|triangle| triangle as u32)))
}
