use hullform_kernel::drawing::Drawing;
use hullform_kernel::glam::{DVec2, dvec2};
use hullform_kernel::plan::Chart;

use crate::assert_near;

fn points_on(sheet: &Drawing, layer: &str) -> Vec<DVec2> {
    sheet.layers.iter().find(|own| own.name == layer).unwrap().paths[0].points.clone()
}

#[test]
fn a_point_stands_over_the_label_of_its_value() {
    let chart =
        Chart::new("", "x", "y").line("a", [dvec2(0.0, 1e3), dvec2(40.0, 3e3), dvec2(97.0, 2e3)]);
    let sheet = Chart::sheet("", &[chart], 1);
    let label = |text: &str| {
        sheet.layers.iter().flat_map(|layer| &layer.texts).find(|own| own.content == text).unwrap()
    };
    let point = points_on(&sheet, "a")[1];
    assert_near(label("40").position.x, point.x, 1e-12);
    assert_near(label("3000").position.y + label("3000").height / 2.0, point.y, 1e-12);
}

#[test]
fn a_chart_true_to_scale_keeps_a_diagonal_at_45_degrees() {
    let chart =
        Chart::new("", "x", "y").line("a", [DVec2::ZERO, DVec2::splat(3.0)]).true_to_scale();
    let points = points_on(&Chart::sheet("", &[chart], 1), "a");
    assert_near((points[1] - points[0]).to_angle().to_degrees(), 45.0, 1e-9);
}

#[test]
fn empty_constant_and_broken_series_stay_on_the_sheet() {
    let series: [&[DVec2]; 4] = [
        &[],
        &[DVec2::ZERO],
        &[dvec2(1.0, 5.0), dvec2(2.0, 5.0)],
        &[DVec2::ONE, DVec2::NAN, dvec2(1e30, -1e-30)],
    ];
    let charts = series.map(|points| Chart::new("t", "x", "y").line("a", points.iter().copied()));
    let sheet = Chart::sheet("", &charts, 2);
    let mut points =
        sheet.layers.iter().flat_map(|layer| &layer.paths).flat_map(|path| &path.points);
    assert!(points.all(|point| point.cmpge(DVec2::ZERO).all() && point.cmple(sheet.size).all()));
}
