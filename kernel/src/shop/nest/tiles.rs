//! A full-size drawing on the pages of an office printer.

use glam::{DVec2, dvec2};

use crate::drawing::{Anchor, Drawing, Layer, Path, Text};
use crate::limits;
use crate::model::Colour;
use crate::planar::{clip_to_box, extremes, rectangle};
use crate::shop::ShopError;

/// The edge of the paper that a printer may not reach.
const MARGIN: f64 = 0.010;
/// The strip at the foot of a page for the rulers and the page's name.
const FOOT: f64 = 0.014;
/// How much of the drawing neighbouring pages both show.
const OVERLAP: f64 = 0.015;

/// Pages of the size `paper`, in metres, that together show a drawing at full size.
///
/// Neighbours overlap by 15 mm, and both show the crosses that are to be laid on each other. Each
/// has its row and column, and rulers of 100 mm and 2 inches on the layer `RULER` to check the
/// printer by. A page that holds no edge or mark, but at most rulings and words, is left out. Fills are not drawn.
pub fn tiles(drawing: &Drawing, paper: DVec2) -> Result<Vec<Drawing>, ShopError> {
    if !(paper.is_finite() && paper.cmpge(SMALLEST_PAGE).all()) {
        return Err(ShopError::Setting { name: "side of a page", value: paper.min_element() });
    }
    let window = paper - dvec2(2.0 * MARGIN, 2.0 * MARGIN + FOOT);
    let step = window - OVERLAP;
    let counts = ((drawing.size - OVERLAP) / step).ceil().max(DVec2::ONE);
    if counts.element_product() > limits::LIST_LENGTH as f64 {
        return Err(ShopError::TooManyPages(counts.element_product()));
    }
    let (columns, rows) = (counts.x as usize, counts.y as usize);
    let page = |(row, column): (usize, usize)| {
        let low = step * dvec2(column as f64, (rows - 1 - row) as f64);
        let title = format!(
            "{}: row {} of {rows}, column {} of {columns}",
            drawing.title,
            row + 1,
            column + 1
        );
        let mut page = Drawing::new(title, paper);
        page.layers = drawing.layers.iter().map(|layer| seen_through(layer, low, window)).collect();
        // What lies only in the overlap at the right or the top is on the next page too.
        let is_last = [column + 1 == columns, row == 0];
        let own = ORIGIN + DVec2::select(is_last.into(), window, step);
        let shows = |layer: &Layer| {
            let mut steps = layer.paths.iter().map(|path| clip_to_box(&path.points, ORIGIN, own));
            !["SHEET", "BEND"].contains(&layer.name.as_str()) && steps.any(|own| !own.is_empty())
        };
        page.layers.iter().any(shows).then(|| with_guides(page, window))
    };
    Ok((0..rows)
        .flat_map(|row| (0..columns).map(move |column| (row, column)))
        .filter_map(page)
        .collect())
}

/// Where the window begins on a page.
const ORIGIN: DVec2 = dvec2(MARGIN, MARGIN + FOOT);
/// A narrower page has no room for both rulers, and a lower one little for the drawing.
const SMALLEST_PAGE: DVec2 = dvec2(0.19, 0.1);

fn seen_through(layer: &Layer, low: DVec2, window: DVec2) -> Layer {
    let mut seen = Layer::new(&layer.name, layer.colour, layer.line_width);
    seen.dashes.clone_from(&layer.dashes);
    for path in &layer.paths {
        let closing = path.points.first().filter(|_| path.closed);
        let line: Vec<DVec2> = path.points.iter().chain(closing).map(|point| point - low).collect();
        for part in clip_to_box(&line, DVec2::ZERO, window) {
            seen.paths.push(Path::open(part.into_iter().map(|point| point + ORIGIN)));
        }
    }
    // Words that run off a page are also on the next, so that they read whole once it is taped on.
    for text in &layer.texts {
        let [least, most] = extremes(text.corners().map(|corner| corner - low));
        // None may reach down among the rulers.
        if most.x > 0.0 && least.y > -0.002 && least.cmplt(window).all() {
            let mut text = text.clone();
            text.position += ORIGIN - low;
            seen.texts.push(text);
        }
    }
    seen
}

/// The page with its registration crosses, trim line and rulers.
fn with_guides(mut page: Drawing, window: DVec2) -> Drawing {
    let mut overlap = Layer::new("OVERLAP", Colour(110, 110, 110), 0.15e-3);
    let corners = rectangle(ORIGIN + OVERLAP / 2.0, ORIGIN + window - OVERLAP / 2.0);
    for &corner in &corners {
        let arms = [DVec2::X, DVec2::Y].map(|way| way * 0.45 * OVERLAP);
        overlap.paths.extend(arms.map(|arm| Path::open([corner - arm, corner + arm])));
        let ring = (0..24).map(|step| DVec2::from_angle(f64::from(step * 15).to_radians()));
        overlap.paths.push(Path::closed(ring.map(|way| corner + way * 0.25 * OVERLAP)));
    }
    let mut trim = Layer::new("TRIM", Colour(170, 170, 170), 0.1e-3);
    trim.dashes = vec![0.002, 0.002];
    trim.paths.push(Path::closed(corners));

    let mut rulers = Layer::new("RULER", Colour::BLACK, 0.15e-3);
    add_ruler(&mut rulers, MARGIN, 0.1, 10, "100 mm");
    add_ruler(&mut rulers, MARGIN + 0.115, 0.0508, 8, "2 in");
    let words = format!("{}. Print at actual size.", page.title);
    rulers.texts.push(Text::new(words, dvec2(MARGIN, MARGIN), 0.002, Anchor::Start));
    page.layers.extend([trim, overlap, rulers]);
    page
}

fn add_ruler(layer: &mut Layer, left: f64, length: f64, divisions: u32, name: &str) {
    let at = |share: f64, up: f64| dvec2(left + length * share, MARGIN + 0.005 + up);
    layer.paths.push(Path::open([at(0.0, 0.0), at(1.0, 0.0)]));
    for division in 0..=divisions {
        let share = f64::from(division) / f64::from(divisions);
        let height = if (2 * division) % divisions == 0 { 0.0035 } else { 0.002 };
        layer.paths.push(Path::open([at(share, 0.0), at(share, height)]));
    }
    layer.texts.push(Text::new(name, at(0.5, 0.0045), 0.002, Anchor::Middle));
}
