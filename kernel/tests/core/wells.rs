//! Hollows that are dry until their rim goes under, and those that are wet.

use hullform_kernel::Notes;
use hullform_kernel::glam::dvec3;
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, HydroError, Loading, Trim, Waterplane};
use hullform_kernel::nurbs::{Knots, Surface};

use crate::shapes::*;

/// The level frame between the edge of the box and a hole in it.
fn frame(min: [f64; 2], max: [f64; 2], z: f64) -> Vec<Surface> {
    let corners = |[a, b]: [f64; 2], [c, d]: [f64; 2]| {
        [[a, b, z], [c, b, z], [c, d, z], [a, d, z], [a, b, z]]
    };
    let (outer, inner) = (corners([0.0, -2.0], [10.0, 2.0]), corners(min, max));
    (0..4).map(|at| quad(outer[at], outer[at + 1], inner[at + 1], inner[at])).collect()
}

/// The box with a recess in its deck, down to the height `sole`.
fn recessed(min: [f64; 2], max: [f64; 2], sole: f64) -> Vec<Surface> {
    let recess = block([min[0], min[1], sole], [max[0], max[1], 3.0]);
    [&box_faces(-2.0, 2.0)[..5], &frame(min, max, 3.0), &recess[..5]].concat()
}

fn body(hull: &Hull) -> Body {
    Body::new(hull, &mut Notes::new()).unwrap()
}

#[test]
fn an_open_boat_with_thickness_displaces_its_outside_until_it_fills() {
    for make in [hull, faceted] {
        let boat = make(recessed([0.05, -1.95], [9.95, 1.95], 0.05));
        let found = upright(&boat, 1.0);
        assert_close(found.volume, 40.0, 1e-8);
        assert_close(found.wetted_area, 68.0, 1e-8);
        assert_close(
            boat.outer(&mut Notes::new()).unwrap().mesh(tolerance(0.01)).unwrap().area(),
            124.0,
            1e-8,
        );

        let (heeled, notes) = afloat(&boat, Waterplane { draft: 2.5, trim: 0.0, heel: 30.0 });
        assert!(heeled.volume < 120.0 - 9.9 * 3.9 * 2.95 && notes.contains("flooded"), "{notes}");
        assert!(matches!(body(&boat).sink(100.0, 1.0, 0.0, 30.0), Err(HydroError::Swamped { .. })));
    }
}

#[test]
fn a_moonpool_is_wet() {
    let (min, max) = ([4.0, -1.0], [6.0, 1.0]);
    let walls = block([4.0, -1.0, 0.0], [6.0, 1.0, 3.0]);
    let faces =
        [&box_faces(-2.0, 2.0)[1..5], &frame(min, max, 0.0), &frame(min, max, 3.0), &walls[1..5]]
            .concat();
    assert_close(upright(&hull(faces), 1.0).volume, 36.0, 1e-8);
}

#[test]
fn a_cockpit_floods_when_the_heel_puts_its_rim_under() {
    let boat = body(&faceted(recessed([3.0, -1.0], [7.0, 1.0], 1.0)));
    let (plain, loading) =
        (body(&hull(box_faces(-2.0, 2.0))), Loading::new(60.0, dvec3(5.0, 0.0, 1.0), 1.0));
    let heels: Vec<f64> = (0..=900).map(|tenth| f64::from(tenth) / 10.0).collect();
    let [curve, decked] =
        [&boat, &plain].map(|body| body.stability(loading, &heels, Trim::Free).unwrap());
    // Half immersed, the water passes through the middle of the section.
    assert_close(curve.deck_edge_heel.unwrap(), 1.5_f64.atan().to_degrees(), 1e-4);
    assert_close(curve.points[500].gz, decked.points[500].gz, 1e-6);
    // On its side each metre of depth is 30 m³ about z = 1.5, less 8 m³ of cockpit about z = 2 after the first.
    let depth = (60.0 - 8.0) / 22.0;
    let centre = (30.0 * depth * 1.5 - 8.0 * (depth - 1.0) * 2.0) / 60.0;
    assert_close(curve.points[900].gz, centre - 1.0, 1e-6);

    let full =
        boat.stability(Loading::new(60.0, dvec3(5.0, 0.0, 1.45), 1.0), &heels, Trim::Free).unwrap();
    let area = full.areas.last().unwrap();
    let levers = full.points.iter().filter(|point| point.heel < area.to);
    assert!(area.to > 60.0);
    assert_close(area.area, levers.map(|point| point.gz * 0.1_f64.to_radians()).sum(), 2e-3);
}

#[test]
fn a_centreboard_slot_does_not_flood_an_open_boat() {
    // Rectangles by half-length, half-breadth and height: out from the slot, over the gunwale and back.
    let rings = [
        [0.3, 0.01, 0.0],
        [2.0, 0.7, 0.0],
        [2.0, 0.7, 0.5],
        [1.98, 0.68, 0.5],
        [1.98, 0.68, 0.02],
        [0.32, 0.03, 0.02],
        [0.32, 0.03, 0.4],
        [0.3, 0.01, 0.4],
        [0.3, 0.01, 0.0],
    ];
    let ring =
        |[x, y, z]: [f64; 3]| line(&[[x, y, z], [-x, y, z], [-x, -y, z], [x, -y, z], [x, y, z]]);
    let band = |&[from, to]: &[[f64; 3]; 2]| Surface::ruled(&ring(from), &ring(to)).unwrap();
    for boat in [hull, faceted] {
        let dinghy = boat(rings.array_windows().map(band).collect::<Vec<_>>());
        assert_close(upright(&dinghy, 0.3).volume, (5.6 - 0.012) * 0.3, 1e-6);
    }
}

#[test]
fn an_older_version_inside_the_hull_is_left_out() {
    // Wigley's hull, 20 m long and 1.25 m deep, with the keel and the stems of every other.
    let side = |half_breadth: f64| {
        let columns = [(0.0, 0.0), (10.0, 2.0), (20.0, 0.0)].map(|(x, along)| {
            [(0.0, 0.0), (0.625, 1.0), (1.25, 1.0)]
                .map(|(z, up)| dvec3(x, half_breadth * along * up, z))
        });
        let knots = || Knots::uniform(2, 3).unwrap();
        Surface::new(knots(), knots(), columns.concat(), None).unwrap()
    };
    // The integral of 1 - (1 - z / 1.25)² up to a draft of 1 m, times 2/3 of the length and the breadth.
    let per_half_breadth = (1.0 - 1.25 * (1.0 - 0.2_f64.powi(3)) / 3.0) * 80.0 / 3.0;
    for versions in [&[1.2, 1.0][..], &[1.02, 1.0], &[1.3, 1.0, 1.2], &[2.0, 1.5, 1.0]] {
        for signs in [&[1.0][..], &[1.0, -1.0]] {
            let faces =
                versions.iter().flat_map(|own| signs.iter().map(move |sign| side(own * sign)));
            let (found, notes) = afloat(&hull(faces), Waterplane::level(1.0));
            assert_close(found.volume, per_half_breadth * versions[0], 1e-6);
            assert!(notes.contains("--layer") && !notes.contains("under water"), "{notes}");
        }
    }
}

#[test]
fn the_section_through_a_flooded_cockpit_loses_its_area() {
    let boat = body(&faceted(recessed([3.0, -1.0], [7.0, 1.0], 1.0)));
    let areas = boat.section_areas(&[1.0, 5.0], &[2.0, 3.5].map(Waterplane::level)).unwrap();
    for (found, expected) in areas.concat().into_iter().zip([8.0, 12.0, 8.0, 12.0 - 2.0 * 2.0]) {
        assert_close(found, expected, 1e-8);
    }
}
