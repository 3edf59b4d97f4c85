//! Works out which of a model's triangles are the hull's skin, and which way is out.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use glam::DVec3;

use super::lining;
use super::sight::{Sight, sample};
use crate::Tolerance;
use crate::hull::{Hull, HullError};
use crate::mesh::{FaceMesh, Fineness, Mesh, OpenEdge, Patches, Stitched, area_vector, open_edges};
use crate::model::GAP;
use crate::{NoteKind, Notes};

/// The widest gap that is bridged to keep a skin in one piece, as a share of the hull's size.
const WIDE_GAP: f64 = 2e-3;
/// How far the triangles stray from a face, as a share of the hull's least dimension. Bent to the
/// surface, they then give hydrostatics to about six digits.
const SAG: f64 = 2.5e-4;
/// A hull counts as no more slender than this, or a flat plate would need endless triangles.
const MOST_SLENDER: f64 = 50.0;
/// A patch is inside the hull if less than this share of it sees the sea. A few rays slip through cracks.
const LEAST_SEEN: f64 = 0.15;

/// A loose piece with less than this share of the area is too small to put any result out.
const LEAST_INSPECTED: f64 = 1e-4;

/// What a triangle of the model turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Skin {
        is_turned: bool,
    },
    /// A copy of another triangle of its mesh.
    Doubled,
    /// Out of sight of the sea, like a bulkhead or an inner deck.
    Inner,
    /// In the centreplane of a half hull.
    Centreplane,
}

/// A hull's triangles, stitched and understood.
pub(crate) struct Shell {
    /// The faces' meshes and then the model's own, welded, in one list of triangles.
    pub(crate) all: Mesh,
    /// The tessellation of each face.
    pub(crate) faces: Vec<FaceMesh>,
    /// Each face's, and then each mesh's, triangles in `all`.
    pub(crate) parts: Vec<Range<usize>>,
    pub(crate) roles: Vec<Role>,
    /// The stitched skin, facing outward.
    pub(crate) skin: Mesh,
    /// The triangle of `all` that each triangle of `skin` is, or is part of.
    pub(super) sources: Vec<u32>,
    /// The patch of faces, joined edge to edge, that each triangle of `all` belongs to.
    pub(super) patches: Vec<u32>,
    /// The patches that have open edges, skin or not.
    pub(super) open_patches: BTreeSet<u32>,
    /// Whether each must be turned to face as the rest of its patch does.
    pub(super) is_against_patch: Vec<bool>,
    /// Slivers that close the cracks of `all` as the stitches do those of `skin`, facing outward.
    pub(crate) slivers: Vec<[DVec3; 3]>,
    /// Spots of skin that the sea cannot reach, and spots that other skin overlaps. Once the model is
    /// trimmed to its envelope, they show a face or a mesh that passes through itself.
    pub(crate) hidden: Vec<DVec3>,
    pub(crate) overlapped: Vec<DVec3>,
    /// The faces and meshes of an open skin that stands inside another, as their triangles in `all`.
    pub(super) lining: Vec<Range<usize>>,
    /// How far the triangles may stray from the true skin.
    pub(super) sag: f64,
    /// The widest crack that is closed.
    pub(crate) reach: f64,
    pub(crate) is_half: bool,
    has_wide_gaps: bool,
}

/// A point, as a note gives it.
pub(crate) fn place(point: DVec3) -> String {
    let [x, y, z] = point.to_array().map(|value| crate::table::Cell::Number(value, 3));
    format!("x {x}, y {y}, z {z}")
}

impl Shell {
    pub(crate) fn new(hull: &Hull) -> Result<Self, HullError> {
        let size = hull.bounds().size();
        let sag = Tolerance::new(
            SAG * hull.whole_bounds().extent().min_element().max(size / MOST_SLENDER),
        )?;
        let mut shell = Self::tessellated(
            hull,
            Fineness { sag, rim: sag.scaled(0.01), strips: 4, follows_knots: true },
        )?;
        shell.reach += hull.known.step;
        let (all, sag) = (std::mem::take(&mut shell.all), shell.sag);
        let sight = Sight::new(&all, shell.is_half, hull.bounds());
        let areas: Vec<f64> = all.corners().map(|corners| area_vector(corners).length()).collect();
        shell.find_centreplane(&all, 1e-5 * size);
        shell.find_doubles(&all);
        let unstitched = shell.roles.clone();
        let stitch = |shell: &mut Self, reach: f64| {
            (shell.roles, shell.reach) = (unstitched.clone(), reach);
            shell.stitch_and_orient(&all, &sight, &areas, sag / 4.0);
            shell.loose_patches()
        };
        // Skin that has fallen into pieces is better bridged than capped piece by piece.
        let usual = shell.reach;
        let loose = stitch(&mut shell, usual);
        if loose > 1 {
            shell.has_wide_gaps = stitch(&mut shell, WIDE_GAP * size + usual) < loose;
            if !shell.has_wide_gaps {
                stitch(&mut shell, usual);
            }
        }
        shell.all = all;
        if shell.skin.triangles().is_empty() { Err(HullError::NoOutside) } else { Ok(shell) }
    }

    /// The same skin in triangles of another fineness. What each face is, is not judged again.
    pub(super) fn tessellated_again(
        &self,
        hull: &Hull,
        fineness: Fineness,
    ) -> Result<Self, HullError> {
        let mut again = Self::tessellated(hull, fineness)?;
        again.reach += self.reach - 2.0 * self.sag - GAP * hull.bounds().size();
        again.patches = vec![u32::MAX; again.roles.len()];
        for (new, old) in again.groups().zip(self.groups()).filter(|(_, old)| !old.is_empty()) {
            again.roles[new.clone()].fill(self.roles[old.start]);
            again.patches[new].fill(self.patches[old.start]);
        }
        // Stitched as they were given, since the stitches are turned with their triangles.
        let kept = again.all.edited(|triangle| again.turn(triangle).map(|_| false));
        again.take_skin(&Stitched::new(kept, again.sag / 4.0, again.reach), &again.present());
        Ok(again)
    }

    /// The model's triangles, all taken as skin that faces outward, and not yet stitched.
    fn tessellated(hull: &Hull, fineness: Fineness) -> Result<Self, HullError> {
        let model = hull.model();
        let faces = model.tessellate_with(fineness)?;
        let welded: Vec<Mesh> = model.meshes.iter().map(|mesh| mesh.shape.welded()).collect();
        let (mut all, mut parts) = (Mesh::default(), Vec::new());
        for part in faces.iter().map(|face| &face.mesh).chain(&welded) {
            parts.push(all.triangles().len()..all.triangles().len() + part.triangles().len());
            all.append(part);
        }
        let size = hull.bounds().size();
        let sag = if faces.is_empty() { 1e-6 * size } else { fineness.sag.metres() };
        Ok(Self {
            roles: vec![Role::Skin { is_turned: false }; all.triangles().len()],
            all,
            faces,
            parts,
            skin: Mesh::default(),
            sources: Vec::new(),
            patches: Vec::new(),
            open_patches: BTreeSet::new(),
            is_against_patch: Vec::new(),
            sag,
            slivers: Vec::new(),
            hidden: Vec::new(),
            overlapped: Vec::new(),
            lining: Vec::new(),
            reach: 2.0 * sag + GAP * size,
            is_half: hull.is_half(),
            has_wide_gaps: false,
        })
    }

    /// The face or mesh that a triangle of `all` belongs to.
    pub(super) fn part_of(&self, triangle: usize) -> usize {
        self.parts.partition_point(|part| part.end <= triangle)
    }

    /// Where the triangles of the model's own meshes begin in `all`.
    pub(crate) fn first_facet(&self) -> usize {
        self.parts.get(self.faces.len()).map_or(self.roles.len(), |part| part.start)
    }

    /// The patch that a triangle of `skin` belongs to.
    pub(super) fn patch(&self, triangle: usize) -> u32 {
        self.patches[self.sources[triangle] as usize]
    }

    /// The triangles of `all` that are skin.
    fn present(&self) -> Vec<u32> {
        (0..self.roles.len() as u32)
            .filter(|&triangle| self.turn(triangle as usize).is_some())
            .collect()
    }

    /// Whether a triangle of `all` is skin, and if so whether it must be turned to face outward.
    pub(crate) fn turn(&self, triangle: usize) -> Option<bool> {
        match self.roles[triangle] {
            Role::Skin { is_turned } => Some(is_turned),
            _ => None,
        }
    }

    /// How many separate pieces of skin have open edges.
    fn loose_patches(&self) -> usize {
        let patches =
            open_edges(&self.skin, true).into_iter().map(|edge| self.patch(edge.triangle as usize));
        patches.collect::<HashSet<_>>().len()
    }

    /// The width of the widest sliver, and a point of it.
    pub(super) fn widest_gap(&self) -> Option<(f64, DVec3)> {
        let width = |&[a, b, c]: &[DVec3; 3]| {
            let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
            (longest > 0.0).then(|| (2.0 * area_vector([a, b, c]).length() / longest, a))
        };
        self.slivers.iter().filter_map(width).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    pub(super) fn note_left_out(&self, notes: &mut Notes) {
        if let Some((width, at)) = self.widest_gap().filter(|_| self.has_wide_gaps) {
            notes.record_once(
                NoteKind::Repaired,
                format!(
                    "faces miss each other by up to {:.1} mm, near {}; the gaps were bridged",
                    width * 1e3,
                    place(at)
                ),
            );
        }
        let kinds = [
            (Role::Doubled, "doubled faces, which are counted once"),
            (Role::Inner, "inner faces, which are not counted as skin"),
            (
                Role::Centreplane,
                "faces in the centreplane of this half hull, which are not counted as skin",
            ),
        ];
        for (role, what) in kinds {
            let corners = self
                .all
                .corners()
                .zip(&self.roles)
                .filter(|(_, own)| **own == role)
                .map(|(corners, _)| corners);
            let areas: Vec<(f64, DVec3)> =
                corners.map(|corners| (area_vector(corners).length(), corners[0])).collect();
            if let Some(largest) = areas
                .iter()
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|largest| largest.0 > self.reach * self.reach)
            {
                let total: f64 = areas.iter().map(|area| area.0).sum();
                notes.record_once(
                    NoteKind::Skipped,
                    format!("there are {total:.3} m² of {what}; one is near {}", place(largest.1)),
                );
            }
        }
    }

    /// The triangles that turn over together: a whole face, or one triangle of a mesh.
    fn groups(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (faces, meshes) = self.parts.split_at(self.faces.len());
        let singles =
            meshes.first().map_or(0, |first| first.start)..meshes.last().map_or(0, |last| last.end);
        Vec::from(faces).into_iter().chain(singles.map(|triangle| triangle..triangle + 1))
    }

    fn find_centreplane(&mut self, all: &Mesh, slack: f64) {
        let is_half = self.is_half;
        for group in self.groups().take_while(|_| is_half) {
            if group
                .clone()
                .flat_map(|triangle| all.triangle(triangle))
                .all(|corner| corner.y.abs() <= slack)
            {
                self.roles[group].fill(Role::Centreplane);
            }
        }
    }

    /// The copies of a triangle within a mesh.
    fn find_doubles(&mut self, all: &Mesh) {
        let mut seen = HashSet::new();
        for triangle in self.parts[self.faces.len()..].iter().flat_map(Range::clone) {
            let mut corners = all.triangles()[triangle];
            corners.sort_unstable();
            if !seen.insert(corners) {
                self.roles[triangle] = Role::Doubled;
            }
        }
    }

    fn stitch_and_orient(&mut self, all: &Mesh, sight: &Sight, areas: &[f64], snap: f64) {
        let present = self.present();
        let stitched = Stitched::new(all.edited(|triangle| self.turn(triangle)), snap, self.reach);
        let source = |triangle: usize| present[stitched.sources[triangle] as usize] as usize;
        let group_of: Vec<u32> =
            self.groups().zip(0..).flat_map(|(group, index)| group.map(move |_| index)).collect();
        let face_vertices: usize = self.faces.iter().map(|face| face.parameters.len()).sum();
        let may_be_on_seam =
            |vertex: u32| vertex as usize >= face_vertices || stitched.was_open[vertex as usize];
        let patches = Patches::new(
            &stitched.mesh,
            self.groups().count(),
            |triangle| group_of[source(triangle as usize)],
            may_be_on_seam,
        );
        let patch_of = |triangle: u32| patches.patch[group_of[triangle as usize] as usize];
        let against_patch = |triangle: usize| patches.is_turned[group_of[triangle] as usize];

        let mut by_patch = present.clone();
        by_patch.sort_by_key(|&triangle| patch_of(triangle));
        let total: f64 = present.iter().map(|&triangle| areas[triangle as usize]).sum();
        let (mut roles, mut spots) = (self.roles.clone(), Vec::new());
        for members in by_patch.chunk_by(|&a, &b| patch_of(a) == patch_of(b)) {
            let share =
                members.iter().map(|&triangle| areas[triangle as usize]).sum::<f64>() / total;
            let look = |(triangle, area): (usize, f64)| {
                let [front, back] = sight.sea_views(triangle, |other| self.turn(other).is_some());
                (
                    triangle,
                    area,
                    if against_patch(triangle) { [back, front] } else { [front, back] },
                )
            };
            let views: Vec<_> = sample(members, areas, 12 + (100.0 * share) as usize)
                .into_iter()
                .map(look)
                .collect();
            let votes = |side: usize| {
                views.iter().map(|view| view.1 * f64::from(view.2[side])).sum::<f64>()
            };
            let is_reversed = votes(1) > votes(0);
            let is_inner = votes(0).max(votes(1)) <= LEAST_SEEN * share * total;
            for &triangle in members {
                let is_turned = against_patch(triangle as usize) ^ is_reversed;
                roles[triangle as usize] =
                    if is_inner { Role::Inner } else { Role::Skin { is_turned } };
            }
            spots.extend(
                views
                    .iter()
                    .filter(|_| !is_inner && share > LEAST_INSPECTED)
                    .map(|view| (view.0, view.2[usize::from(is_reversed)] > 0)),
            );
        }
        self.roles = roles;
        self.inspect(sight, &spots, snap * 8.0);
        self.patches = (0..self.roles.len() as u32).map(patch_of).collect();
        self.open_patches =
            stitched.open.iter().map(|edge| self.patches[source(edge.triangle as usize)]).collect();
        if self.parts.len() > 1 && !stitched.open.is_empty() {
            let edge = |edge: &OpenEdge| {
                let ends = [edge.from, edge.to].map(|end| stitched.mesh.vertices()[end as usize]);
                (source(edge.triangle as usize), ends)
            };
            let open: Vec<_> = stitched.open.iter().map(edge).collect();
            self.lining = lining::find(self, all, sight, areas, &open);
        }
        self.is_against_patch = (0..self.roles.len()).map(against_patch).collect();
        self.take_skin(&stitched, &present);
    }

    /// Keeps what is skin of the triangles `present`, which have been stitched, and turns it outward.
    fn take_skin(&mut self, stitched: &Stitched, present: &[u32]) {
        let sources: Vec<u32> =
            stitched.sources.iter().map(|&source| present[source as usize]).collect();
        self.skin = stitched.mesh.edited(|triangle| self.turn(sources[triangle] as usize));
        self.sources =
            sources.into_iter().filter(|&source| self.turn(source as usize).is_some()).collect();
        let outward = |&(source, [a, b, c]): &(u32, [DVec3; 3])| {
            self.turn(present[source as usize] as usize)
                .map(|is_turned| if is_turned { [a, c, b] } else { [a, b, c] })
        };
        self.slivers = stitched.slivers.iter().filter_map(outward).collect();
    }

    /// Records the sampled triangles that lie inside the skin, or that lie on other skin.
    fn inspect(&mut self, sight: &Sight, spots: &[(usize, bool)], depth: f64) {
        (self.hidden, self.overlapped) = Default::default();
        for &(triangle, sees_the_sea) in spots {
            let (point, normal) = sight.spot(triangle);
            let faces_alike = |other: usize, facing: DVec3| {
                self.turn(other).is_some_and(|turn| {
                    (Some(turn) == self.turn(triangle)) == (facing.dot(normal) > 0.0)
                })
            };
            let sign = |other: usize| {
                self.turn(other).map_or(0.0, |is_turned| if is_turned { -1.0 } else { 1.0 })
            };
            if sight.is_covered(triangle, depth, faces_alike) {
                self.overlapped.push(point);
            } else if !sees_the_sea && sight.is_buried(triangle, sign) {
                self.hidden.push(point);
            }
        }
    }
}
