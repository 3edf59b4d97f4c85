//! A rule laid between two marks on a flat plate reads what a tape stretched over the hull does.

use glam::{DVec2, DVec3, dvec2};
use hullform_io::{Document, ReadOptions, Registry};
use hullform_kernel::Notes;
use hullform_kernel::hull::Hull;
use hullform_kernel::nurbs::{Surface, SurfaceProjector};
use hullform_kernel::shop::{MarkKind, Part, PlateOptions, plates};

use crate::support::Scratch;

/// Where a panel's two rails cross a station, the lower first.
fn on_rails(surface: &Surface, x: f64) -> [DVec3; 2] {
    let (low, high) = surface.domain();
    let mut ends = [low.y, high.y].map(|v| {
        let point = |u: f64| surface.point(dvec2(u, v));
        let (mut aft, mut fore) =
            if point(low.x).x < point(high.x).x { (low.x, high.x) } else { (high.x, low.x) };
        for _ in 0..50 {
            let middle = aft.midpoint(fore);
            *(if point(middle).x < x { &mut aft } else { &mut fore }) = middle;
        }
        point(aft)
    });
    ends.sort_by(|a, b| a.z.total_cmp(&b.z));
    ends
}

fn on_plate(part: &Part, x: f64) -> [DVec2; 2] {
    let line = &part.marks().iter().find(|mark| mark.kind == MarkKind::Station(x)).unwrap().points;
    let mut ends = [line[0], line[line.len() - 1]];
    ends.sort_by(|a, b| a.y.total_cmp(&b.y));
    ends
}

/// The length of a string pulled tight over the surface.
fn tape(projector: &SurfaceProjector<'_>, from: DVec3, to: DVec3) -> f64 {
    let mut string = vec![projector.nearest(from), projector.nearest(to)];
    for _ in 0..6 {
        let halves =
            string.array_windows().flat_map(|[a, b]| [*a, projector.nearest(a.1.midpoint(b.1))]);
        string = halves.chain(string.last().copied()).collect();
        for at in (0..8).flat_map(|_| 1..string.len() - 1).collect::<Vec<_>>() {
            string[at] =
                projector.nearest_from(string[at - 1].1.midpoint(string[at + 1].1), string[at].0);
        }
    }
    string.array_windows().map(|[a, b]| a.1.distance(b.1)).sum()
}

/// The worst difference over the girth and both diagonals of each bay of the bottom and the side.
fn worst_difference(boat: &str, spacing: f64) -> f64 {
    let (scratch, mut notes) = (Scratch::new(), Notes::new());
    scratch.run(&format!("develop {boat} -o panels.igs"));
    let read =
        Registry::new().read(&scratch.path("panels.igs"), &ReadOptions::default(), &mut notes);
    let Ok(Document::Model(model)) = read else { panic!("the panels are a model") };
    let hull = Hull::new(model, 0.0).unwrap();
    let mut options = PlateOptions::default();
    options.datums.stations = (1..=10).map(|station| spacing * f64::from(station)).collect();
    let plating = plates(&hull, &options, &mut notes).unwrap();
    let mut worst = 0.0_f64;
    for name in ["bottom", "side"] {
        let surface =
            hull.model().faces.iter().find(|face| face.label.name == name).unwrap().shape.surface();
        let projector = SurfaceProjector::new(surface);
        let sides = ["port", "starboard"].map(|side| {
            &plating
                .plates
                .iter()
                .find(|plate| plate.part.name() == format!("{name} {side}"))
                .unwrap()
                .part
        });
        for &[aft, fore] in options.datums.stations.array_windows() {
            for [(x0, end0), (x1, end1)] in
                [[(fore, 0), (fore, 1)], [(aft, 0), (fore, 1)], [(aft, 1), (fore, 0)]]
            {
                let on_hull =
                    tape(&projector, on_rails(surface, x0)[end0], on_rails(surface, x1)[end1]);
                for part in sides {
                    worst = worst.max(
                        (on_plate(part, x0)[end0].distance(on_plate(part, x1)[end1]) - on_hull)
                            .abs(),
                    );
                }
            }
        }
    }
    println!("{boat}: {:.3} mm", 1e3 * worst);
    worst
}

#[test]
fn the_launchs_marks_are_true_to_half_a_millimetre() {
    assert!(worst_difference("fixtures/launch.genforh --scale 1.6666666666666667,1,1", 1.4) < 5e-4);
}

#[test]
fn the_fishing_boats_marks_are_true_to_half_a_millimetre() {
    assert!(worst_difference(super::FISHING_BOAT, 1.2) < 5e-4);
}
