//! The lines plan, against hulls whose lines are known in closed form.

#![expect(clippy::unwrap_used, reason = "a failed step of a test should panic")]

use hullform_kernel::drawing::{Drawing, Layer, Text};
use hullform_kernel::glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use hullform_kernel::hull::Hull;
use hullform_kernel::hydro::{Body, Waterplane};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Curve, Face, Knots, Surface};
use hullform_kernel::plan::{
    Bow, EdgeKind, LinesError, LinesOptions, LinesPlan, curves_of_form, edge_lines,
};
use hullform_kernel::{Notes, Tolerance, UnitSystem};

fn hull_of(surfaces: impl IntoIterator<Item = Surface>, transform: DAffine3) -> Hull {
    let mut model = Model::new();
    model.faces.extend(surfaces.into_iter().map(|surface| Face::from(surface).into()));
    Hull::new(model.transformed(transform), 0.0).unwrap()
}

/// Wigley's hull, 20 x 4 x 2 m, from x = 0 and z = 0.
fn wigley(transform: DAffine3) -> Hull {
    let column = |(x, fullness): (f64, f64)| {
        [(0.0, 0.0), (2.0, 1.0), (2.0, 2.0)].map(|(y, z)| dvec3(x, y * fullness, z))
    };
    let points = [(0.0, 0.0), (10.0, 2.0), (20.0, 0.0)].into_iter().flat_map(column).collect();
    let knots = || Knots::uniform(2, 3).unwrap();
    hull_of([Surface::new(knots(), knots(), points, None).unwrap()], transform)
}

fn wigley_half_breadth(x: f64, z: f64) -> f64 {
    2.0 * (1.0 - (x / 10.0 - 1.0).powi(2)) * (1.0 - (z / 2.0 - 1.0).powi(2))
}

/// One face with a chine, from an open transom at x = 0 to a stem at x = 10.
fn skiff(transform: DAffine3) -> Hull {
    let station = |x, y| {
        Curve::polyline(vec![dvec3(x, 0.0, 0.0), dvec3(x, 0.8 * y, 0.3), dvec3(x, y, 1.2)]).unwrap()
    };
    hull_of([Surface::ruled(&station(0.0, 1.5), &station(10.0, 0.0)).unwrap()], transform)
}

fn draw(hull: &Hull, change: impl FnOnce(&mut LinesOptions)) -> Result<LinesPlan, LinesError> {
    let mut options = LinesOptions::default();
    change(&mut options);
    LinesPlan::new(hull, &options, Tolerance::for_curves(hull.bounds().size()), &mut Notes::new())
}

fn layer<'a>(drawing: &'a Drawing, name: &str) -> &'a Layer {
    drawing.layers.iter().find(|layer| layer.name == name).unwrap()
}

/// The first label with these words. The profile is lettered first.
fn label<'a>(drawing: &'a Drawing, words: &str) -> &'a Text {
    layer(drawing, "LABELS").texts.iter().find(|text| text.content == words).unwrap()
}

#[test]
fn the_dimensions_and_coefficients_are_wigleys() {
    let particulars =
        draw(&wigley(DAffine3::IDENTITY), |options| options.draft = Some(2.0)).unwrap().particulars;
    let afloat = particulars.afloat.unwrap();
    let pairs = [
        (particulars.length_between_perpendiculars(), 20.0),
        (particulars.breadth, 4.0),
        (particulars.depth, 2.0),
        (particulars.station_spacing, 2.0),
        (afloat.cb.unwrap(), 4.0 / 9.0),
        (afloat.cm.unwrap(), 2.0 / 3.0),
    ];
    for (found, expected) in pairs {
        assert!((found - expected).abs() < 1e-3, "{found} is not {expected}");
    }
}

#[test]
fn waterlines_and_diagonals_are_true_to_scale() {
    let plan = draw(&wigley(DAffine3::IDENTITY), |options| {
        (options.draft, options.waterlines, options.diagonals) =
            (Some(1.5), vec![0.5], vec![(1.5, 30.0)]);
    });
    let LinesPlan { drawing, scale, .. } = plan.unwrap();
    assert_eq!(scale, 60.0);
    let waterline = &layer(&drawing, "WATERLINES").paths[0].points;
    let full_size = |point: &DVec2| (*point - waterline[0]) * scale;
    assert!(waterline.len() > 20);
    for DVec2 { x, y } in waterline.iter().map(full_size) {
        assert!((y - wigley_half_breadth(x, 0.5)).abs() < 5e-4, "{x}, {y}");
    }
    let (sin, cos) = 30_f64.to_radians().sin_cos();
    for DVec2 { x, y } in layer(&drawing, "DIAGONALS").paths[0].points.iter().map(full_size) {
        assert!((-y * cos - wigley_half_breadth(x, 1.5 + y * sin)).abs() < 1e-3, "{x}, {y}");
    }
}

#[test]
fn the_forebody_is_right_of_the_centreline() {
    let plan = draw(&skiff(DAffine3::IDENTITY), |options| options.draft = Some(0.5)).unwrap();
    // The skiff narrows evenly, so a station's breadth tells its number.
    let number = |points: &[DVec2]| {
        let breadth = (points[points.len() - 1].x - points[0].x) * plan.body_scale;
        (10.0 - breadth.abs() / 0.15, breadth > 0.0)
    };
    let stations = layer(&plan.drawing, "STATIONS").paths.iter().map(|path| number(&path.points));
    let mut found: Vec<(i64, bool)> =
        stations.map(|(number, is_right)| ((2.0 * number).round() as i64, is_right)).collect();
    found.sort_unstable();
    found.retain(|&(halves, _)| halves < 20);
    let aft = [0, 1, 2, 3, 4, 6, 8, 10].map(|halves| (halves, false));
    let forward = [10, 12, 14, 16, 17, 18, 19].map(|halves| (halves, true));
    assert_eq!(found, [&aft[..], &forward].concat());
}

#[test]
fn the_plan_is_the_same_wherever_the_hull_lies() {
    let size_of = |hull: &Hull, bow| {
        let plan = draw(hull, |options| options.draft = Some(0.5)).unwrap();
        assert_eq!(plan.particulars.bow, bow);
        let texts = &layer(&plan.drawing, "TITLE").texts;
        (
            texts.iter().map(|text| text.content.clone()).collect::<Vec<_>>(),
            label(&plan.drawing, "FP").position,
        )
    };
    let moved = |signs: DVec3| {
        skiff(DAffine3::from_translation(dvec3(-300.0, 0.0, 0.0)) * DAffine3::from_scale(signs))
    };
    let (title, place) = size_of(&skiff(DAffine3::IDENTITY), Bow::PositiveX);
    for (hull, bow) in [
        (moved(dvec3(-1.0, 1.0, 1.0)), Bow::NegativeX),
        (moved(dvec3(1.0, -1.0, 1.0)), Bow::PositiveX),
        (moved(dvec3(-1.0, 1.0, 1.0)).whole(), Bow::NegativeX),
    ] {
        let (other_title, other_place) = size_of(&hull, bow);
        assert_eq!(other_title, title);
        assert!(other_place.distance(place) < 1e-5);
    }
}

#[test]
fn the_american_way_is_the_other_way_round() {
    let hull = skiff(DAffine3::IDENTITY);
    let usual = draw(&hull, |_| ()).unwrap().drawing;
    let american = draw(&hull, |options| {
        (options.is_bow_left, options.is_numbered_from_forward) = (true, true)
    })
    .unwrap()
    .drawing;
    for (drawing, first, last) in [(&usual, "AP", "FP"), (&american, "FP", "AP")] {
        let x = |words| label(drawing, words).position.x;
        assert!(x(first) < x(last));
        assert_eq!((x("0"), x("10")), (x(first), x(last)));
    }
}

#[test]
fn labels_keep_apart_and_everything_is_on_the_sheet() {
    for (size, sheet) in
        [(0.05, dvec2(0.297, 0.21)), (1.0, dvec2(0.42, 0.297)), (20.0, dvec2(0.841, 1.189))]
    {
        let hull = wigley(DAffine3::from_scale(DVec3::splat(size)));
        let plan = draw(&hull, |options| {
            (options.sheet, options.stations, options.name) = (Some(sheet), 20, "W".repeat(90))
        });
        let layers = plan.unwrap().drawing.layers;
        let boxes: Vec<[DVec2; 4]> =
            layers.iter().flat_map(|layer| &layer.texts).map(Text::corners).collect();
        assert!(boxes.len() > 100);
        for (index, one) in boxes.iter().enumerate() {
            let overlaps =
                |other: &[DVec2; 4]| one[0].cmplt(other[2]).all() && other[0].cmplt(one[2]).all();
            assert!(!boxes[..index].iter().any(overlaps), "{one:?}");
        }
        let points = layers.iter().flat_map(|layer| &layer.paths).flat_map(|path| &path.points);
        assert!(
            points
                .chain(boxes.as_flattened())
                .all(|point| point.min_element() > 0.005 && (sheet - *point).min_element() > 0.005)
        );
    }
}

/// The least and greatest coordinates of some points.
fn extent<'a>(points: impl IntoIterator<Item = &'a DVec2>) -> [DVec2; 2] {
    let widen = |[low, high]: [DVec2; 2], point: &DVec2| [low.min(*point), high.max(*point)];
    points.into_iter().fold([DVec2::MAX, DVec2::MIN], widen)
}

#[test]
fn views_keep_apart_and_in_the_frame_for_any_proportions() {
    let sheets = [dvec2(0.297, 0.21), dvec2(0.42, 0.297), dvec2(0.297, 0.42), dvec2(1.5, 0.3)];
    for stretch in [dvec3(0.3, 1.0, 1.0), DVec3::ONE, dvec3(3.0, 1.0, 1.0), dvec3(1.0, 0.2, 3.0)] {
        let hull = skiff(DAffine3::from_scale(stretch));
        for (sheet, system) in sheets.into_iter().flat_map(|sheet| {
            [UnitSystem::Metric, UnitSystem::FeetPounds].map(|system| (sheet, system))
        }) {
            let plan =
                draw(&hull, |options| (options.sheet, options.unit_system) = (Some(sheet), system));
            let LinesPlan { drawing, scale, body_scale, .. } = plan.unwrap();
            assert!(body_scale == scale || 1.5 * body_scale <= scale);
            let of = |name| layer(&drawing, name).paths.iter().flat_map(|path| &path.points);
            let title = &layer(&drawing, "TITLE").paths;
            let [frame, block] = [0, 1].map(|index| extent(&title[index].points));
            let boxes =
                [extent(of("STATIONS")), extent(of("BUTTOCKS").chain(of("DIAGONALS"))), block];
            let meet =
                |a: [DVec2; 2], b: [DVec2; 2]| a[0].cmplt(b[1]).all() && b[0].cmplt(a[1]).all();
            assert!(!meet(boxes[0], boxes[1]), "{stretch} {sheet}");
            for text in &layer(&drawing, "LABELS").texts {
                let [low, high] = extent(&text.corners());
                assert!(low.cmpgt(frame[0]).all() && high.cmplt(frame[1]).all(), "{text:?}");
                assert!(!meet([low, high], block), "{text:?}");
            }
            assert!(!meet(boxes[0], block) && !meet(boxes[1], block), "{stretch} {sheet}");
            let [low, high] = boxes[0];
            assert!(((high.y - low.y) * body_scale / stretch.z - 1.2).abs() < 1e-6);
            label(&drawing, "PROFILE");
        }
    }
}

#[test]
fn an_imperial_plan_has_its_lines_at_round_inches() {
    let plan = draw(&wigley(DAffine3::IDENTITY), |options| {
        (options.draft, options.unit_system) = (Some(1.524), UnitSystem::FeetLongTons);
    });
    let LinesPlan { drawing, scale, .. } = plan.unwrap();
    let height = |words| label(&drawing, words).position.y;
    for (words, inches) in [("9\"", 9.0), ("2'-3\"", 27.0), ("DWL", 60.0)] {
        assert!(((height(words) - height("BL")) * scale - inches * 0.0254).abs() < 1e-6, "{words}");
    }
    assert_eq!(scale, 64.0);
    let texts = &layer(&drawing, "TITLE").texts;
    for words in ["3/16\" = 1'-0\"", "65'-7 3/8\"", "5'-0\"", "LT", "Buttocks at 1'-0\", 2'-0\""] {
        assert!(texts.iter().any(|text| text.content.contains(words)), "{words}");
    }
}

#[test]
fn the_curves_of_form_read_true_on_their_printed_scales() {
    let notes = &mut Notes::new();
    let body = Body::new(&wigley(DAffine3::IDENTITY), notes).unwrap();
    let rows = body.table(&[2.0, 0.5, 1.0].map(Waterplane::level), 1.0, notes).unwrap();
    let (volume, area, foot) = (160.0 * 4.0 / 9.0, 80.0 * 2.0 / 3.0, 0.3048);
    let metric = [
        ("Displacement", "Displacement", volume),
        ("KB", "KB", 1.25),
        ("Waterplane area", "Areas", area),
        ("TPC", "TPC", area / 100.0),
        ("LCB", "LCB and LCF as x", 10.0),
        ("Cb", "Coefficients", 4.0 / 9.0),
    ];
    let imperial = [
        ("Displacement", "Displacement", volume / 1.016_046_908_8),
        ("KB", "KB", 1.25 / foot),
        ("TPI", "TPI", area * 0.0254 / 1.016_046_908_8),
    ];
    for (system, readings) in
        [(UnitSystem::Metric, &metric[..]), (UnitSystem::FeetLongTons, &imperial)]
    {
        let sheet = curves_of_form("Wigley", &rows, system);
        for &(curve, family, expected) in readings {
            let texts = &layer(&sheet, &format!("scale of {family}")).texts;
            let [(x0, v0), (x1, v1)] =
                [0, 1].map(|at| (texts[at].position.x, texts[at].content.parse::<f64>().unwrap()));
            let Layer { paths, texts: names, .. } = layer(&sheet, curve);
            let read = v0 + (v1 - v0) * (paths[0].points[2].x - x0) / (x1 - x0);
            assert!((read / expected - 1.0).abs() < 1e-3, "{curve}: {read} is not {expected}");
            let key = texts[texts.len() - 1].content.split(' ').nth(3).unwrap();
            assert!((key.parse::<f64>().unwrap() / (v1 - v0) - 1.0).abs() < 1e-9);
            assert_eq!(names[0].content, curve);
        }
    }
    let sheet = curves_of_form("Wigley", &rows, UnitSystem::Metric);
    let draft = layer(&sheet, "axes").texts.iter().find(|text| text.content == "1").unwrap();
    let height = layer(&sheet, "KB").paths[0].points[1].y;
    assert!((draft.position.y + draft.height / 2.0 - height).abs() < 1e-9);
    for few in [&rows[..0], &rows[..1]] {
        let layers = curves_of_form("", few, UnitSystem::FeetPounds).layers;
        assert!(
            layers
                .iter()
                .flat_map(|layer| &layer.paths)
                .all(|path| path.points.iter().all(|at| at.is_finite()))
        );
    }
}

#[test]
fn like_ends_are_noted() {
    let mut notes = Notes::new();
    assert_eq!(Bow::detect(&wigley(DAffine3::IDENTITY), &mut notes), Ok(Bow::PositiveX));
    assert!(notes.lines()[0].contains("ends are alike"));
}

#[test]
fn a_chine_is_found_within_a_face_and_between_faces_but_a_smooth_seam_is_not() {
    let line = |y: f64, z: f64| Curve::polyline(vec![dvec3(0.0, y, z), dvec3(10.0, y, z)]).unwrap();
    let strake = |low: (f64, f64), high: (f64, f64)| {
        Surface::ruled(&line(low.0, low.1), &line(high.0, high.1)).unwrap()
    };
    let strakes = [
        strake((0.0, 0.0), (1.0, 0.3)),
        strake((1.0, 0.6), (1.0, 0.3)),
        strake((1.0, 0.6), (1.0, 1.2)),
    ];
    for hull in [skiff(DAffine3::IDENTITY), hull_of(strakes, DAffine3::IDENTITY)] {
        let mut lines = edge_lines(&hull, Tolerance::for_curves(10.0));
        lines.retain(|line| line.kind == EdgeKind::Knuckle);
        assert_eq!(lines.len(), 1);
        let points = &lines[0].points;
        assert!(points.iter().all(|point| (point.z - 0.3).abs() < 1e-9));
        assert!((points[0].x - points[points.len() - 1].x).abs() > 9.8);
    }
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let hull = wigley(DAffine3::IDENTITY);
    let refusal = |change: fn(&mut LinesOptions)| draw(&hull, change).unwrap_err().to_string();
    assert!(refusal(|options| options.draft = Some(3.0)).contains("misses the hull"));
    assert!(refusal(|options| options.draft = Some(f64::NAN)).contains("misses the hull"));
    assert!(refusal(|options| options.perpendiculars = Some([5.0, 5.0])).contains("apart"));
    assert!(refusal(|options| options.stations = 0).contains("not 0"));
    assert!(refusal(|options| options.scale = Some(f64::NAN)).contains("the scale"));
    assert!(
        refusal(|options| options.sheet = Some(dvec2(0.1, 0.1))).contains("cannot be laid out")
    );
    assert!(
        refusal(|options| (options.sheet, options.scale) = (Some(dvec2(0.42, 0.297)), Some(50.0)))
            .contains("fit at 1:60")
    );
}
