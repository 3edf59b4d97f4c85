//! The layout of the plates as a shell expansion drawing.

use glam::{DVec2, DVec3, dvec2};

use super::blank::Blank;
use super::seams::joined;
use super::skin::Role;
use super::{Forming, Plating};
use crate::Bounds;
use crate::drawing::{Anchor, Drawing, Layer, Path, Text};
use crate::model::Colour;
use crate::numerics::round_up;
use crate::plan::METRIC_SCALES;
use crate::planar::{
    chained_keys, clip_polyline, extremes, nearest_on_segment, rectangle, simplified,
};
use crate::shop::skin_map::SkinMap;

/// The width of the drawing, that of an A0 page, with its margin and the height of its lettering.
const WIDTH: f64 = 1.189;
const MARGIN: f64 = 0.03;
const LETTERS: f64 = 0.003;
/// The stations at which girths are measured.
const STATIONS: usize = 300;
/// Each kind of plate's colour.
const TINTS: [(Forming, Colour); 3] = [
    (Forming::Flat, Colour(255, 255, 255)),
    (Forming::Rolled, Colour(218, 234, 250)),
    (Forming::Formed, Colour(253, 222, 190)),
];

/// The girths of one side, along the hull.
struct Girths {
    xs: Vec<f64>,
    /// For each station, the sides of its section as (y, z), each with its ordinate at its start.
    sides: Vec<Vec<([DVec2; 2], f64)>>,
    centreplane: f64,
}

impl Girths {
    fn new(blanks: &[&Blank], bounds: Bounds, centreplane: f64, gap: f64) -> Self {
        let (aft, length) = (bounds.min.x, bounds.extent().x);
        let xs: Vec<f64> = (0..STATIONS)
            .map(|step| aft + length * (step as f64 + 0.5) / STATIONS as f64)
            .collect();
        let mut cuts: Vec<Vec<Vec<DVec3>>> = vec![Vec::new(); STATIONS];
        for Blank { patch, .. } in blanks {
            let (own, points) = (patch.bounds(), patch.vertices.iter().map(|vertex| vertex.point));
            let side = if own.max.y > centreplane + gap { 1.0 } else { -1.0 };
            let (field, seen): (Vec<f64>, Vec<DVec2>) =
                points.map(|at| (at.x, dvec2(side * (at.y - centreplane), at.z))).unzip();
            for (x, lines) in
                xs.iter().zip(&mut cuts).filter(|(x, _)| (own.min.x..own.max.x).contains(*x))
            {
                let whole = patch.contours(&field, *x, &seen, &[]);
                let halves =
                    whole.iter().flat_map(|line| clip_polyline(line, |at| at.x + gap / 10.0));
                lines.extend(halves.map(|line| line.iter().map(|at| at.extend(0.0)).collect()));
            }
        }
        let station = |pieces: Vec<Vec<DVec3>>| {
            let flat = |line: Vec<DVec3>| line.into_iter().map(DVec3::truncate).collect();
            let mut lines: Vec<Vec<DVec2>> =
                joined(pieces, gap, -2.0).into_iter().map(flat).collect();
            let height = |point: DVec2| point.y + 0.01 * point.x;
            lines
                .iter_mut()
                .filter(|line| height(line[0]) > height(line[line.len() - 1]))
                .for_each(|line| line.reverse());
            lines.sort_by(|a, b| height(a[0]).total_cmp(&height(b[0])));
            // Each part, such as a bulb, starts from its own height unless the one below has passed that.
            let (mut sides, mut ordinate) = (Vec::new(), f64::MIN);
            for line in lines {
                ordinate = ordinate.max(line[0].y);
                for &ends in line.array_windows() {
                    sides.push((ends, ordinate));
                    ordinate += ends[0].distance(ends[1]);
                }
            }
            sides
        };
        Self { sides: cuts.into_iter().map(station).collect(), xs, centreplane }
    }

    /// The height of the keel plus the girth from there, between the two stations on either side.
    fn ordinate(&self, point: DVec3) -> f64 {
        let (after, place) = (
            self.xs.partition_point(|&x| x < point.x).clamp(1, STATIONS - 1),
            dvec2((point.y - self.centreplane).abs(), point.z),
        );
        let at = |station: usize| {
            let feet = self.sides[station].iter().map(|&([from, to], start)| {
                let foot = nearest_on_segment(place, from, to);
                (foot.distance(place), start + foot.distance(from))
            });
            feet.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        match (at(after - 1), at(after)) {
            (Some((first, a)), Some((second, b))) if first + second > 0.0 => {
                (a * second + b * first) / (first + second)
            }
            (a, b) => a.or(b).map_or(point.z, |own| own.1),
        }
    }
}

impl Plating {
    /// The shell expansion: each plate of one side with its name, against x and the girth from the
    /// keel, with the frames. A transom and a deck are drawn above it, as they are seen.
    pub fn expansion(&self, title: &str) -> Drawing {
        let (centreplane, gap) = (self.centreplane, self.scale.gap());
        let is_positive = |blank: &Blank| blank.patch.bounds().max.y > centreplane + gap;
        let has_positive = self.originals.iter().any(is_positive);
        let is_shown = |blank: &&Blank| !has_positive || is_positive(blank);
        let all = self.originals.iter().map(|blank| blank.patch.bounds());
        let bounds =
            all.reduce(Bounds::union).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ONE });
        let shell: Vec<&Blank> = self
            .originals
            .iter()
            .filter(is_shown)
            .filter(|own| own.stock.role == Role::Plank)
            .collect();
        let girths = Girths::new(&shell, bounds, centreplane, gap);
        let outlines =
            |role: Role, view: &dyn Fn(DVec3) -> DVec2| -> Vec<(&Blank, Vec<DVec2>, DVec2)> {
                let own =
                    self.originals.iter().filter(is_shown).filter(|blank| blank.stock.role == role);
                own.filter_map(|blank| {
                    let rim = chained_keys(blank.rim.clone()).into_iter().max_by_key(Vec::len)?;
                    let outline =
                        rim.into_iter().map(|at| view(blank.patch.vertices[at].point)).collect();
                    Some((blank, outline, view(middle(blank))))
                })
                .collect()
            };
        let half_breadth = |at: DVec3| (at.y - girths.centreplane).abs();
        let views = [
            ("", outlines(Role::Plank, &|at| dvec2(at.x, girths.ordinate(at)))),
            ("Deck, from above", outlines(Role::Other, &|at| dvec2(at.x, half_breadth(at)))),
            (
                "Transoms, from the end",
                outlines(Role::Transom, &|at| match at.x < bounds.centre().x {
                    true => dvec2(bounds.min.x + half_breadth(at), at.z),
                    false => dvec2(bounds.max.x - half_breadth(at), at.z),
                }),
            ),
        ];
        let least = bounds.extent().x.max(bounds.size() / 2.0) / (WIDTH - 2.0 * MARGIN);
        let scale = round_up(least, &METRIC_SCALES).recip();
        let mut drawing = Drawing::new(format!("{title}: shell expansion"), DVec2::ZERO);
        let pens = [
            ("FORMING", Colour::BLACK, 0.0),
            ("FRAMES", Colour(150, 150, 150), 0.13e-3),
            ("SEAMS", Colour::BLACK, 0.35e-3),
            ("TEXT", Colour::BLACK, 0.25e-3),
        ];
        drawing.layers = pens.map(|(name, colour, width)| Layer::new(name, colour, width)).into();
        let mut foot = MARGIN;
        for (heading, plates) in views.iter().filter(|view| !view.1.is_empty()) {
            let [low, high] = extremes(plates.iter().flat_map(|own| own.1.iter().copied()));
            let on_page =
                |at: DVec2| (at - dvec2(bounds.min.x, low.y)) * scale + dvec2(MARGIN, foot);
            for (blank, outline, place) in plates {
                let outline =
                    simplified(&outline.iter().copied().map(on_page).collect::<Vec<_>>(), 5e-5);
                self.draw(&mut drawing, blank, outline, on_page(*place));
            }
            let top = on_page(high).y;
            if heading.is_empty() {
                self.draw_frames(&mut drawing, |x| on_page(dvec2(x, 0.0)).x, [foot - LETTERS, top]);
            }
            drawing.write(
                "TEXT",
                *heading,
                dvec2(MARGIN, top + LETTERS),
                1.3 * LETTERS,
                Anchor::Start,
            );
            foot = top + MARGIN;
        }
        drawing.layer("TEXT").texts.retain(|text| !text.content.is_empty());
        let heading = format!("{}, 1:{}", drawing.title, scale.recip() as f32);
        drawing.write("TEXT", heading, dvec2(MARGIN, foot), 2.5 * LETTERS, Anchor::Start);
        if self.options.shell.is_some() {
            draw_key(&mut drawing, foot);
        }
        drawing.size = dvec2(WIDTH, foot + MARGIN);
        drawing
    }

    fn draw(&self, drawing: &mut Drawing, blank: &Blank, outline: Vec<DVec2>, place: DVec2) {
        let forming = self.options.shell.map(|shell| shell.forming(blank));
        let fill = TINTS.into_iter().find(|own| Some(own.0) == forming).map(|own| own.1);
        let [low, high] = extremes(outline.iter().copied());
        let mut name = Text::new(&blank.name, place, LETTERS, Anchor::Middle);
        name.height *= (0.9 * (high.x - low.x) / name.width()).clamp(0.4, 1.0);
        name.position.y -= name.height / 2.0;
        drawing.layer("TEXT").texts.push(name);
        drawing
            .layer("FORMING")
            .paths
            .extend(fill.map(|_| Path { fill, ..Path::closed(outline.clone()) }));
        drawing.layer("SEAMS").paths.push(Path::open(outline));
    }

    /// Draws every frame, and names as many as have room.
    fn draw_frames(
        &self,
        drawing: &mut Drawing,
        on_page: impl Fn(f64) -> f64,
        [foot, top]: [f64; 2],
    ) {
        let (datums, layer) = (&self.options.datums, drawing.layer("FRAMES"));
        let spacing = datums
            .stations
            .array_windows()
            .map(|&[a, b]| (on_page(b) - on_page(a)).abs())
            .fold(f64::MAX, f64::min);
        let every = [1, 2, 5, 10, 20, 50, 100]
            .into_iter()
            .find(|&every| f64::from(every) * spacing > 7.0 * LETTERS)
            .unwrap_or(100);
        for (&x, index) in datums.stations.iter().zip(0..) {
            layer.paths.push(Path::open([foot, top].map(|y| dvec2(on_page(x), y))));
            if datums.frame_number(x).unwrap_or(index) % i64::from(every) == 0 {
                layer.texts.push(Text::new(
                    datums.station_name(x),
                    dvec2(on_page(x), foot - 1.5 * LETTERS),
                    LETTERS,
                    Anchor::Middle,
                ));
            }
        }
    }
}

/// Names each tint, at the right of the heading.
fn draw_key(drawing: &mut Drawing, foot: f64) {
    for ((forming, tint), place) in TINTS.into_iter().zip(0..) {
        let corner = dvec2(WIDTH - MARGIN - 0.04 * f64::from(3 - place), foot);
        let swatch = Path::closed(rectangle(corner, corner + 2.0 * LETTERS));
        drawing.layer("FORMING").paths.push(Path { fill: Some(tint), ..swatch.clone() });
        drawing.layer("TEXT").paths.push(swatch);
        drawing.write(
            "TEXT",
            forming.name(),
            corner + dvec2(3.0, 0.5) * LETTERS,
            LETTERS,
            Anchor::Start,
        );
    }
}

/// The point of a blank that is nearest to its centre on the flat.
fn middle(blank: &Blank) -> DVec3 {
    let (mut moment, mut total) = (DVec2::ZERO, 0.0);
    for triangle in &blank.patch.triangles {
        let area = blank.patch.area_of(triangle);
        (moment, total) = (
            moment + triangle.corners.iter().map(|&at| blank.flat[at]).sum::<DVec2>() * area / 3.0,
            total + area,
        );
    }
    let skin = SkinMap::new(&blank.patch, &blank.flat);
    skin.on_hull(moment / total).map_or(blank.patch.bounds().centre(), |vertex| vertex.point)
}
