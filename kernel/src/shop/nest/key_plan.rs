//! The key plan: where every piece goes, and which sheet it is cut from.

use glam::{DVec2, DVec3, dvec2};

use super::Layout;
use super::draw::millimetres;
use super::rows::rows;
use crate::drawing::{Anchor, Drawing, Layer, Path, Text};
use crate::model::Colour;
use crate::planar::{Region, extremes, simplified, subdivided};
use crate::shop::{MarkKind, Part};

/// The width of the plan, that of an A3 page, and its margin.
const WIDTH: f64 = 0.42;
const MARGIN: f64 = 0.015;
/// The height of its lettering.
const LETTERS: f64 = 0.0024;
/// A view shows a piece well if it keeps this share of its area. That is a little under the cosine
/// of 45 degrees, so a piece that faces between the two views is named in both.
const FACING: f64 = 0.68;

/// Where a point of the hull is seen.
type View = fn(DVec3) -> DVec2;

/// A whole part: its pieces in its own coordinates, each with the sheets of itself and its image.
struct Assembly<'a> {
    name: String,
    pieces: Vec<(&'a Part, Region, Vec<usize>)>,
}

impl Layout {
    /// One page that shows the plates on the hull, from the side and from below, and then each part
    /// put together, with the number and the sheet of each piece. A mirror pair is shown once.
    pub fn key_plan(&self, title: &str) -> Drawing {
        let assemblies = self.assemblies();
        let mut plan = Drawing::new(format!("{title}: key plan"), DVec2::ZERO);
        plan.layers = vec![
            Layer::new("STATIONS", Colour(90, 130, 220), 0.13e-3),
            Layer::new("PIECES", Colour::BLACK, 0.25e-3),
            Layer::new("TEXT", Colour::BLACK, 0.25e-3),
        ];
        let mut top = self.draw_parts(&assemblies, &mut plan);
        let views: [(&str, View); 2] = [
            ("The plates of one side, from below or above", |at| dvec2(at.x, at.y.abs())),
            ("The plates from the side", |at| dvec2(at.x, at.z)),
        ];
        for (heading, view) in views {
            top = draw_view(&assemblies, heading, view, top, &mut plan);
        }
        let heading = Text::new(&plan.title, dvec2(MARGIN, top), 2.0 * LETTERS, Anchor::Start);
        plan.layer("TEXT").texts.push(heading);
        plan.size = dvec2(WIDTH, top + MARGIN);
        plan
    }

    fn assemblies(&self) -> Vec<Assembly<'_>> {
        let mut all: Vec<Assembly<'_>> = Vec::new();
        let mut names: Vec<&str> = Vec::new();
        for run in self.pieces.chunk_by(|a, b| a.0.whole.name == b.0.whole.name) {
            let whole = &run[0].0.whole;
            let original = names.iter().position(|&name| Some(name) == whole.image_of.as_deref());
            match original.filter(|&index| all[index].pieces.len() == run.len()) {
                Some(index) => {
                    let side = whole.name.rsplit(' ').next().unwrap_or_default();
                    all[index].name += &format!(" / {side}");
                    all[index]
                        .pieces
                        .iter_mut()
                        .zip(run)
                        .for_each(|(own, image)| own.2.push(image.1));
                }
                None => {
                    let pieces = run.iter().map(|(piece, sheet)| {
                        (piece, piece.region.moved(piece.home), vec![*sheet])
                    });
                    all.push(Assembly { name: whole.name.clone(), pieces: pieces.collect() });
                    names.push(&whole.name);
                }
            }
        }
        all
    }

    /// Draws the parts at one scale from the foot of the page up, and returns the height reached.
    fn draw_parts(&self, assemblies: &[Assembly<'_>], plan: &mut Drawing) -> f64 {
        let boxes: Vec<[DVec2; 2]> = assemblies.iter().map(Assembly::extremes).collect();
        let longest =
            boxes.iter().map(|[low, high]| high.x - low.x).fold(f64::MIN_POSITIVE, f64::max);
        let area: f64 = boxes.iter().map(|[low, high]| (*high - *low).element_product()).sum();
        let scale = (WIDTH - 3.0 * MARGIN) / longest.max(area.sqrt());
        let caption = |own: &Assembly<'_>| {
            let thickness = own.pieces[0].0.thickness;
            let stock = if thickness > 0.0 {
                format!(", {} mm", millimetres(thickness))
            } else {
                String::new()
            };
            Text::new(format!("{}{stock}", own.name), DVec2::ZERO, LETTERS, Anchor::Start)
        };
        let size = |(own, [low, high]): (&Assembly<'_>, &[DVec2; 2])| {
            ((*high - *low) * scale).max(DVec2::X * caption(own).width())
        };
        let sizes: Vec<DVec2> = assemblies.iter().zip(&boxes).map(size).collect();
        let (reached, corners) = rows(&sizes, MARGIN * 0.7, WIDTH - 2.0 * MARGIN);
        for ((assembly, [low, _]), corner) in assemblies.iter().zip(&boxes).zip(corners) {
            let corner = corner + MARGIN * 0.3;
            let on_page = |place: DVec2| (place - *low) * scale + corner;
            let position = corner - DVec2::Y * 1.6 * LETTERS;
            plan.layer("TEXT").texts.push(Text { position, ..caption(assembly) });
            for ((piece, region, sheets), number) in assembly.pieces.iter().zip(1..) {
                for ring in &region.rings {
                    plan.layer("PIECES")
                        .paths
                        .push(Path::closed(ring.iter().copied().map(on_page)));
                }
                for mark in
                    piece.marks.iter().filter(|mark| matches!(mark.kind, MarkKind::Station(_)))
                {
                    let points =
                        mark.points.iter().map(|&at| on_page(piece.home.transform_point2(at)));
                    plan.layer("STATIONS").paths.push(Path::open(points));
                }
                let sheets: Vec<String> =
                    sheets.iter().map(|sheet| (sheet + 1).to_string()).collect();
                let mut lines =
                    Vec::from_iter((assembly.pieces.len() > 1).then(|| number.to_string()));
                lines
                    .extend(self.sheets_for_boxes.map(|_| format!("sheet {}", sheets.join(" / "))));
                let place = on_page(middle(region));
                let is_narrow = region.size_at(0.0).y * scale < 4.0 * LETTERS;
                let lines = if is_narrow { vec![lines.join(": ")] } else { lines };
                let first = place.y + LETTERS * (0.7 * lines.len() as f64 - 1.2);
                for (words, row) in lines.into_iter().zip(0..) {
                    let at = place.with_y(first - 1.4 * LETTERS * f64::from(row));
                    plan.write("TEXT", words, at, 0.85 * LETTERS, Anchor::Middle);
                }
            }
        }
        let (words, top) = (
            "Each part put together, with the number of each piece and its sheet",
            reached.y + MARGIN * 0.2,
        );
        plan.write("TEXT", words, dvec2(MARGIN, top), 1.3 * LETTERS, Anchor::Start);
        top + MARGIN
    }
}

impl Assembly<'_> {
    fn extremes(&self) -> [DVec2; 2] {
        extremes(self.pieces.iter().flat_map(|(_, region, _)| region.extremes()))
    }
}

/// A place well inside a region, half way along it.
fn middle(region: &Region) -> DVec2 {
    let [low, high] = region.extremes();
    let x = low.x.midpoint(high.x);
    let widest =
        region.spans(0, x).into_iter().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    dvec2(x, widest.map_or(low.y, |[from, to]| from.midpoint(to)))
}

/// Draws the plates as seen one way, above the height `foot`, and returns the height reached.
fn draw_view(
    assemblies: &[Assembly<'_>],
    heading: &str,
    view: View,
    foot: f64,
    plan: &mut Drawing,
) -> f64 {
    let seen = |piece: &Part, line: &[DVec2]| -> Vec<DVec2> {
        let fine = subdivided(line, piece.size().max_element() / 40.0);
        fine.into_iter().filter_map(|at| piece.on_hull(at).map(view)).collect()
    };
    let pieces = || {
        assemblies.iter().flat_map(|own| {
            own.pieces.iter().zip(1..).map(move |(piece, number)| (own, piece.0, number))
        })
    };
    let outlines: Vec<Vec<DVec2>> = pieces()
        .map(|(_, piece, _)| seen(piece, &[piece.outline(), &piece.outline()[..1]].concat()))
        .collect();
    let [low, high] = extremes(outlines.iter().flatten().copied());
    if high.x <= low.x {
        return foot;
    }
    let scale = (WIDTH - 2.0 * MARGIN) / (high - low).max_element();
    let on_page = |at: DVec2| (at - low) * scale + dvec2(MARGIN, foot);
    let mut stations: Vec<(f64, &str)> = Vec::new();
    for ((assembly, piece, number), outline) in
        pieces().zip(&outlines).filter(|(_, outline)| !outline.is_empty())
    {
        let outline: Vec<DVec2> = outline.iter().copied().map(on_page).collect();
        plan.layer("PIECES").paths.push(Path::open(simplified(&outline, 2e-5)));
        for mark in &piece.marks {
            if let MarkKind::Station(x) = mark.kind {
                stations.extend(stations.iter().all(|own| own.0 != x).then_some((x, &*mark.name)));
            }
        }
        // A piece is named in the view that shows the most of it.
        let centre = middle(&piece.region);
        let step = piece.size().min_element() / 20.0;
        let corners =
            [DVec2::ZERO, DVec2::X, DVec2::Y].map(|way| piece.on_hull(centre + way * step));
        let [Some(a), Some(b), Some(c)] = corners else { continue };
        let shown = (view(b) - view(a)).perp_dot(view(c) - view(a)).abs();
        if shown > FACING * (b - a).cross(c - a).length() {
            let name = assembly.name.split(" / ").next().unwrap_or_default();
            let name = name.trim_end_matches(" port").trim_end_matches(" starboard");
            let words = if assembly.pieces.len() > 1 {
                format!("{name} ({number})")
            } else {
                name.to_owned()
            };
            let place = on_page(view(a)) - DVec2::Y * 0.4 * LETTERS;
            plan.write("TEXT", words, place, 0.85 * LETTERS, Anchor::Middle);
        }
    }
    let top = on_page(high).y + LETTERS;
    for (x, name) in stations {
        let line = [foot - LETTERS, top].map(|y| dvec2(on_page(dvec2(x, 0.0)).x, y));
        plan.layer("STATIONS").paths.push(Path::open(line));
        let below = line[0] - DVec2::Y * 1.3 * LETTERS;
        plan.write("STATIONS", name, below, 0.85 * LETTERS, Anchor::Middle);
    }
    plan.write("TEXT", heading, dvec2(MARGIN, top + LETTERS), 1.3 * LETTERS, Anchor::Start);
    top + 1.4 * MARGIN
}
