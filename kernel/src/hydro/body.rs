//! A hull as a closed surface, ready to be cut by any plane.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::HydroError;
use super::clip::{Clip, Stretch};
use super::element::{Element, Sums};
use super::flooding::Flooding;
use super::warnings::Flaws;
use crate::box_tree::BoxTree;
use crate::hull::{Anatomy, Closure, Hull, Shell};
use crate::mesh::{FaceMesh, Mesh, open_edges};
use crate::nurbs::Surface;
use crate::{Bounds, Notes};

/// Both sides of a hull, turned outward and with its openings closed.
///
/// Results are exact for meshes. A face is followed by quadratic triangles, which are good to about
/// six digits.
#[derive(Clone, Debug)]
pub struct Body {
    triangles: Arc<Triangles>,
    /// Positions are measured from here, amidships at the keel, to keep round-off small.
    pub(super) origin: DVec3,
    pub(super) bounds: Bounds,
    pub(super) baseline: f64,
    pub(super) centreplane: f64,
    /// The z from which the draft of the form coefficients is measured.
    pub(super) moulded_base: f64,
    pub(super) flaws: Flaws,
    pub(super) flooding: Option<Flooding>,
}

#[derive(Debug)]
struct Triangles {
    corners: Vec<[DVec3; 3]>,
    /// Those of the curved triangles, which come first.
    bulges: Vec<[DVec3; 3]>,
    /// Each triangle's own sums, and those of each node of the tree.
    sums: Vec<Sums>,
    totals: Vec<Sums>,
    tree: BoxTree,
}

impl Body {
    /// Prepares a hull, and notes the faces that are not counted as its skin.
    pub fn new(hull: &Hull, notes: &mut Notes) -> Result<Self, HydroError> {
        hull.check_no_face_is_lost()?;
        let anatomy = hull.anatomy()?;
        anatomy.note_left_out(notes);
        hull.cached_floating(|| Self::with_wells(anatomy))
    }

    fn with_wells(anatomy: Anatomy<'_>) -> Result<Self, HydroError> {
        let (skin, bounds) = (anatomy.hull(), anatomy.hull().whole_bounds());
        let origin = bounds.centre().with_z(bounds.min.z);
        let mut body =
            Self::of(skin, anatomy.shell(), anatomy.closure(), origin, anatomy.moulded_base())?;
        body.centreplane = anatomy.centreplane();
        if let Some(wells) = anatomy.wells() {
            body.flaws.deck_edge.extend(wells.rims().flatten().map(|&point| point - body.origin));
            body.flooding = Some(Flooding::new(wells.clone()));
        }
        Ok(body)
    }

    pub(super) fn of(
        hull: &Hull,
        shell: &Shell,
        closure: &Closure,
        origin: DVec3,
        moulded_base: f64,
    ) -> Result<Self, HydroError> {
        let bounds = hull.whole_bounds();
        let faces = hull.model().faces.par_iter().zip(&shell.faces).zip(&shell.parts);
        let skin_faces = faces.filter_map(|((face, mesh), part)| {
            Some((face, mesh, shell.turn(part.clone().next()?)?))
        });
        let curved = skin_faces.map(|(face, mesh, is_turned)| {
            let mut elements = curved_elements(face.shape.surface(), mesh);
            elements.iter_mut().filter(|_| is_turned).for_each(|own| *own = own.turned());
            elements
        });
        let of_faces: Vec<Vec<Element>> = curved.collect();
        let [curved, straight] = [true, false].map(|is_curved| {
            of_faces.iter().flatten().copied().filter(move |own| own.bulges.is_some() == is_curved)
        });
        let facets = (shell.first_facet()..shell.roles.len()).filter_map(|triangle| {
            let element = Element::flat(shell.all.triangle(triangle), true);
            Some(if shell.turn(triangle)? { element.turned() } else { element })
        });
        let fillings = shell.slivers.iter().chain(&closure.caps);
        let fillings = fillings.map(|&corners| Element::flat(corners, false));

        let most = of_faces.iter().map(Vec::len).sum::<usize>() + facets.size_hint().1.unwrap_or(0);
        let most = (most + fillings.size_hint().0) * if hull.is_half() { 2 } else { 1 };
        let (mut corners, mut bulges) = (Vec::with_capacity(most), Vec::new());
        let (mut sums, mut boxes) = (Vec::with_capacity(most), Vec::with_capacity(most));
        for mut element in curved.chain(straight).chain(facets).chain(fillings) {
            element.corners.iter_mut().for_each(|corner| *corner -= origin);
            let own = element.sums();
            let image = hull.is_half().then(|| (element.mirrored(), own.mirrored()));
            for (element, own) in [(element, own)].into_iter().chain(image) {
                corners.push(element.corners);
                bulges.extend(element.bulges);
                sums.push(own);
                boxes.push(element.bounds());
            }
        }
        let tree = BoxTree::new(&boxes);
        drop(boxes);
        let totals = tree.totals(|index| sums[index]);
        let flaws = Flaws::new(shell, closure, origin);
        let body = Self {
            triangles: Arc::new(Triangles { corners, bulges, sums, totals, tree }),
            origin,
            bounds,
            baseline: hull.baseline(),
            centreplane: 0.0,
            moulded_base,
            flooding: None,
            flaws,
        };
        if body.capacity() > 1e-9 * bounds.size().powi(3) {
            Ok(body)
        } else {
            Err(HydroError::NoVolume)
        }
    }

    /// The smallest box that holds both sides.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The volume when wholly under water.
    pub fn capacity(&self) -> f64 {
        self.triangles.totals[1].cone / 3.0
    }

    /// The drafts at which the upright hull first touches the water, and at which the water reaches
    /// the lowest edge of an open deck or else the very top.
    pub fn draft_range(&self) -> (f64, f64) {
        let deck = self
            .flaws
            .deck_edge
            .iter()
            .map(|point| point.z + self.origin.z)
            .fold(self.bounds.max.z, f64::min);
        (self.bounds.min.z - self.baseline, deck - self.baseline)
    }

    /// The least and greatest level along `up` that the body can reach.
    pub(super) fn levels(&self, up: DVec3) -> (f64, f64) {
        let (middle, half) =
            (up.dot(self.bounds.centre() - self.origin), up.abs().dot(self.bounds.extent()) / 2.0);
        (middle - half, middle + half)
    }

    /// Gives `cut` the section in the plane `up·p = level`, and returns the sums over the
    /// surface below it if they are `WANTED`. A curved triangle is quartered up to `depth` times.
    #[inline]
    pub(super) fn slice<const WANTED: bool>(
        &self,
        up: DVec3,
        level: f64,
        depth: u32,
        cut: impl FnMut(Stretch),
    ) -> Sums {
        let (mut whole, mut parts) = (Sums::default(), Sums::default());
        let (Triangles { corners, bulges, sums, totals, tree }, spread) =
            (&*self.triangles, up.abs());
        let enter = |node: usize, bounds: &Bounds| {
            let (middle, half) = (
                up.dot(bounds.min + bounds.max) - 2.0 * level,
                spread.dot(bounds.max - bounds.min),
            );
            if WANTED && middle < -half {
                whole += totals[node];
            }
            middle.abs() <= half
        };
        let mut clip = Clip::<WANTED, _> { up, level, cut };
        tree.search(enter, |index| {
            let (corners, own) = (&corners[index], &sums[index]);
            parts += match bulges.get(index) {
                None => clip.flat(corners, own),
                Some(&bulges) => {
                    let (bulges, is_skin) = (Some(bulges), own.skin != 0.0);
                    clip.curved(&Element { corners: *corners, bulges, is_skin }, Some(own), depth)
                }
            };
            false
        });
        whole + parts
    }
}

/// A face's triangles bent to the true surface, and slivers from each bent edge of its rim to that
/// edge's chord, where the stitches and caps are.
fn curved_elements(surface: &Surface, face: &FaceMesh) -> Vec<Element> {
    let position = |vertex: u32| face.mesh.vertices()[vertex as usize];
    // The second triangle of an edge mostly comes soon after the first.
    let mut recent = [None; 1024];
    let mut middle = |a: u32, b: u32| {
        let edge @ [a, b] = [a.min(b) as usize, a.max(b) as usize];
        let slot = &mut recent[a.wrapping_mul(31).wrapping_add(b) % 1024];
        slot.take_if(|(known, _)| *known != edge);
        let find = || (edge, surface.point(face.parameters[a].midpoint(face.parameters[b])));
        slot.get_or_insert_with(find).1
    };
    let triangles = [face.mesh.triangles(), &face.collapsed].concat();
    let bent = |&[a, b, c]: &[u32; 3]| {
        let corners = [position(a), position(b), position(c)];
        Element::curved(corners, [middle(a, b), middle(b, c), middle(c, a)], true)
    };
    let mut elements: Vec<Element> = triangles.iter().map(bent).collect();
    for edge in Mesh::new(face.mesh.vertices().to_vec(), triangles)
        .iter()
        .flat_map(|mesh| open_edges(mesh, true))
    {
        let (from, to) = (position(edge.from), position(edge.to));
        let chord = from.midpoint(to);
        let sliver = Element::curved(
            [to, from, chord],
            [middle(edge.from, edge.to), from.midpoint(chord), chord.midpoint(to)],
            false,
        );
        elements.extend(sliver.bulges.map(|_| sliver));
    }
    elements
}
