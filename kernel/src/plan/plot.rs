//! Charts with labelled axes, as drawings.

use glam::{DVec2, dvec2};

use crate::drawing::{Anchor, Drawing, Layer, Path, Text};
use crate::model::Colour;
use crate::numerics::round_up;
use crate::{Bounds, UnitSystem};

const MM: f64 = 1e-3;
/// The height of capitals in labels.
const LETTER: f64 = 2.0 * MM;
/// Okabe and Ito's colours, which colour-blind readers can tell apart, without their yellow.
const PALETTE: [Colour; 7] = [
    Colour(0, 114, 178),
    Colour(213, 94, 0),
    Colour(0, 158, 115),
    Colour(204, 121, 167),
    Colour(230, 159, 0),
    Colour(86, 180, 233),
    Colour(0, 0, 0),
];

/// One pair of axes and what is plotted on them. The axes fit the data and end at round values.
///
/// ```
/// use hullform_kernel::glam::dvec2;
/// use hullform_kernel::plan::Chart;
///
/// let levers = (0..=90).map(|heel| dvec2(heel as f64, (heel as f64 / 30.0).sin()));
/// let chart = Chart::new("Righting lever", "heel (deg)", "GZ (m)").line("light ship", levers);
/// let sheet = Chart::sheet("Stability", &[chart], 1);
/// assert!(sheet.layers.iter().any(|layer| layer.name == "light ship"));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    title: String,
    labels: [String; 2],
    series: Vec<Series>,
    is_to_scale: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Series {
    name: String,
    style: Style,
    runs: Vec<Vec<DVec2>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dashed,
    Hairlines,
    Dots,
    Rings,
}

/// A rectangle of the sheet, and the values at its corners.
struct Frame {
    corner: DVec2,
    size: DVec2,
    axes: [Axis; 2],
}

#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    high: f64,
    step: f64,
}

impl Chart {
    /// An empty chart. The labels are those of the level and the upright axis.
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
    ) -> Self {
        let labels = [x_label.into(), y_label.into()];
        Self { title: title.into(), labels, series: Vec::new(), is_to_scale: false }
    }

    /// Adds a line, broken at any point that is not finite. Series with names make up the legend.
    #[must_use]
    pub fn line(self, name: &str, points: impl IntoIterator<Item = DVec2>) -> Self {
        self.with(name, Style::Line, points)
    }

    /// Adds a dashed line.
    #[must_use]
    pub fn dashed(self, name: &str, points: impl IntoIterator<Item = DVec2>) -> Self {
        self.with(name, Style::Dashed, points)
    }

    /// Adds fine separate strokes, such as the teeth of a curvature comb.
    #[must_use]
    pub fn strokes(self, name: &str, strokes: impl IntoIterator<Item = [DVec2; 2]>) -> Self {
        self.with(
            name,
            Style::Hairlines,
            strokes.into_iter().flat_map(|[from, to]| [from, to, DVec2::NAN]),
        )
    }

    /// Adds a dot at each point.
    #[must_use]
    pub fn dots(self, name: &str, points: impl IntoIterator<Item = DVec2>) -> Self {
        self.with(name, Style::Dots, points)
    }

    /// Adds a ring round each point.
    #[must_use]
    pub fn rings(self, name: &str, points: impl IntoIterator<Item = DVec2>) -> Self {
        self.with(name, Style::Rings, points)
    }

    /// Gives both axes one scale, so that shapes are true.
    #[must_use]
    pub fn true_to_scale(self) -> Self {
        Self { is_to_scale: true, ..self }
    }

    /// The chart in another system of units. An axis is converted if its label ends in a metric unit
    /// in brackets.
    #[must_use]
    pub fn converted(mut self, system: UnitSystem) -> Self {
        let [(x_label, x), (y_label, y)] =
            self.labels.each_ref().map(|label| system.heading(label));
        let points = self.series.iter_mut().flat_map(|series| series.runs.iter_mut().flatten());
        points.for_each(|point| *point *= dvec2(x, y));
        Self { labels: [x_label, y_label], ..self }
    }

    /// The charts on one sheet as wide as A4 on its side, in rows of `columns`.
    pub fn sheet(title: &str, charts: &[Self], columns: usize) -> Drawing {
        let columns = columns.clamp(1, charts.len().max(1));
        let rows = charts.len().div_ceil(columns).max(1);
        let (margin, heading) = (8.0 * MM, 8.0 * MM);
        let width = (281.0 * MM / columns as f64).max(50.0 * MM);
        let cell = dvec2(width, (186.0 * MM / rows as f64).clamp(62.0 * MM, 150.0 * MM));
        let size = cell * dvec2(columns as f64, rows as f64) + 2.0 * margin + DVec2::Y * heading;
        let mut drawing = Drawing::new(title, size);
        drawing.layers.push(Layer::new("grid", Colour(222, 222, 222), 0.13 * MM));
        let top = size.y - margin - heading;
        for (index, chart) in charts.iter().enumerate() {
            let place = dvec2((index % columns) as f64, -((index / columns + 1) as f64));
            chart.draw(&mut drawing, dvec2(margin, top) + cell * place, cell);
        }
        let position = dvec2(margin, top + 4.0 * MM);
        drawing.write("axes", title, position, 1.8 * LETTER, Anchor::Start);
        drawing
    }

    fn with(mut self, name: &str, style: Style, points: impl IntoIterator<Item = DVec2>) -> Self {
        let points: Vec<DVec2> = points.into_iter().collect();
        let runs = points.split(|point| !point.abs().cmplt(DVec2::splat(1e100)).all());
        let runs: Vec<_> = runs.filter(|run| !run.is_empty()).map(<[_]>::to_vec).collect();
        if !runs.is_empty() {
            self.series.push(Series { name: name.to_owned(), style, runs });
        }
        self
    }

    fn draw(&self, drawing: &mut Drawing, corner: DVec2, size: DVec2) {
        let (left, below) = (17.0 * MM, 13.0 * MM);
        let width = size.x - left - 5.0 * MM;
        let title = corner + dvec2(left, size.y - 4.0 * MM);
        drawing.write("axes", &self.title, title, 1.25 * LETTER, Anchor::Start);
        let keys = self.legend(width);
        let depth = keys.iter().flatten().map(|key| -key.y).fold(0.0, f64::max) + 2.5 * MM;
        let height = (title.y - depth - corner.y - below).max(10.0 * MM);
        let frame = self.frame(corner + dvec2(left, below), dvec2(width, height));
        frame.draw(drawing, &self.labels);
        for (index, (series, key)) in self.series.iter().zip(keys).enumerate() {
            let mut layer = series.pen(index);
            for run in &series.runs {
                series.trace(&mut layer, run.iter().map(|&point| frame.place(point)));
            }
            if let Some(key) = key.map(|key| title + key) {
                let is_mark = matches!(series.style, Style::Dots | Style::Rings);
                let sample: &[f64] = if is_mark { &[3.0] } else { &[0.0, 6.0] };
                series.trace(&mut layer, sample.iter().map(|x| key + dvec2(x * MM, LETTER / 2.0)));
                let name =
                    Text::new(&series.name, key + DVec2::X * 7.5 * MM, LETTER, Anchor::Start);
                drawing.layer("axes").texts.push(name);
            }
            // A layer has one pen, so a name that comes again with another pen needs a new one.
            while drawing.layers.iter().any(|other| other.name == layer.name) {
                layer.name = format!("{} {}", layer.name, drawing.layers.len());
            }
            drawing.layers.push(layer);
        }
    }

    /// Where each named series has its key, from the start of the title, in rows `width` wide.
    fn legend(&self, width: f64) -> Vec<Option<DVec2>> {
        let row = 4.2 * MM;
        let mut next = dvec2(0.0, -row);
        let place = |series: &Series| {
            let length = Text::new(&series.name, next, LETTER, Anchor::Start).width() + 7.5 * MM;
            (!series.name.is_empty()).then(|| {
                let key = if next.x > 0.0 && next.x + length > width {
                    dvec2(0.0, next.y - row)
                } else {
                    next
                };
                next = key + DVec2::X * (length + 4.0 * MM);
                key
            })
        };
        self.series.iter().map(place).collect()
    }

    fn frame(&self, corner: DVec2, size: DVec2) -> Frame {
        let points = self.series.iter().flat_map(|series| series.runs.iter().flatten());
        let bounds = Bounds::of(points.map(|point| point.extend(0.0)));
        let (low, high) =
            bounds.map_or((DVec2::ZERO, DVec2::ONE), |b| (b.min.truncate(), b.max.truncate()));
        let ticks = size / dvec2(17.0 * MM, 10.0 * MM);
        let scale = ((high - low) / size).max_element() * 1.08;
        let axes = [0, 1].map(|axis| {
            if !self.is_to_scale || scale <= 1e-9 * high.abs().max_element() {
                return Axis::covering(low[axis], high[axis], ticks[axis]);
            }
            let (middle, half) = (low[axis].midpoint(high[axis]), scale * size[axis] / 2.0);
            Axis { low: middle - half, high: middle + half, step: tick_step(scale * 12.0 * MM) }
        });
        Frame { corner, size, axes }
    }
}

impl Series {
    fn pen(&self, index: usize) -> Layer {
        let (colour, width) = match self.style {
            Style::Line | Style::Dashed => (PALETTE[index % PALETTE.len()], 0.4),
            Style::Hairlines => (Colour(140, 140, 140), 0.13),
            Style::Dots => (Colour::BLACK, 0.13),
            Style::Rings => (Colour(210, 0, 0), 0.35),
        };
        let name = if self.name.is_empty() { "series" } else { &self.name };
        let mut layer = Layer::new(name, colour, width * MM);
        if self.style == Style::Dashed {
            layer.dashes = vec![1.6 * MM, 1.0 * MM];
        } else if self.style == Style::Line && index >= PALETTE.len() {
            layer.dashes = vec![3.0 * MM, 0.8 * MM, 0.4 * MM, 0.8 * MM];
        }
        layer
    }

    fn trace(&self, layer: &mut Layer, points: impl Iterator<Item = DVec2>) {
        let circle = |centre: DVec2, radius: f64| {
            let around = (0..24).map(|i| DVec2::from_angle(f64::from(i) * 15_f64.to_radians()));
            Path::closed(around.map(|direction| centre + direction * radius))
        };
        let fill = Some(layer.colour);
        let points: Vec<DVec2> = points.collect();
        match self.style {
            Style::Rings => layer.paths.extend(points.iter().map(|&at| circle(at, 1.7 * MM))),
            _ if self.style == Style::Dots || points.len() == 1 => {
                layer.paths.extend(points.iter().map(|&at| Path { fill, ..circle(at, 0.55 * MM) }));
            }
            _ => layer.paths.push(Path::open(points)),
        }
    }
}

impl Frame {
    fn place(&self, point: DVec2) -> DVec2 {
        let share = |axis: usize| {
            (point[axis] - self.axes[axis].low) / (self.axes[axis].high - self.axes[axis].low)
        };
        self.corner + self.size * dvec2(share(0), share(1))
    }

    fn draw(&self, drawing: &mut Drawing, labels: &[String; 2]) {
        let (corner, size) = (self.corner, self.size);
        for (axis, across) in [(0, DVec2::Y), (1, DVec2::X)] {
            for (value, text) in self.axes[axis].ticks() {
                let mut foot = corner;
                foot[axis] = self.place(DVec2::splat(value))[axis];
                let layer = if value == 0.0 { "axes" } else { "grid" };
                drawing.layer(layer).paths.push(Path::open([foot, foot + size * across]));
                let (offset, anchor) = match axis {
                    0 => (dvec2(0.0, -1.5 * MM - LETTER), Anchor::Middle),
                    _ => (dvec2(-1.2 * MM, -LETTER / 2.0), Anchor::End),
                };
                drawing.write("axes", text, foot + offset, LETTER, anchor);
            }
        }
        let axes = drawing.layer("axes");
        axes.paths.push(Path::closed(
            [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|at| corner + size * at),
        ));
        let label =
            |axis: usize, at: DVec2| Text::new(&labels[axis], corner + at, LETTER, Anchor::Middle);
        axes.texts.push(label(0, dvec2(size.x / 2.0, -8.5 * MM)));
        axes.texts.push(Text { angle: 90.0, ..label(1, dvec2(-13.5 * MM, size.y / 2.0)) });
    }
}

impl Axis {
    /// An axis of at most about `ticks` steps that holds both values.
    fn covering(low: f64, high: f64, ticks: f64) -> Self {
        let magnitude = low.abs().max(high.abs());
        let is_constant = high - low <= 1e-7 * magnitude || magnitude < 1e-100;
        let margin = match is_constant {
            true if magnitude < 1e-100 => 1.0,
            true => 0.1 * magnitude,
            false => 0.0,
        };
        let step = tick_step((high - low + 2.0 * margin) / ticks.max(2.0));
        let (first, last) = ((low - margin) / step + 1e-6, (high + margin) / step - 1e-6);
        Self { low: first.floor() * step, high: last.ceil() * step, step }
    }

    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let steps = (self.low / self.step - 1e-6).ceil() as i64
            ..=(self.high / self.step + 1e-6).floor() as i64;
        let decade = (self.step.log10() + 1e-9).floor();
        let digits =
            (self.low.abs().max(self.high.abs()).log10().floor() - decade).max(0.0) as usize;
        let decimals = (-decade).max(0.0) as usize;
        steps.map(move |index| match index as f64 * self.step {
            value if (-5.0..7.0).contains(&decade) => (value, format!("{value:.decimals$}")),
            0.0 => (0.0, "0".to_owned()),
            value => (value, format!("{value:.digits$e}")),
        })
    }
}

/// The first of 1, 2 and 5 times a power of ten that is about `wanted` or more. A step of 2.5
/// would need another digit in every label.
fn tick_step(wanted: f64) -> f64 {
    round_up(0.9 * wanted, &[1.0, 2.0, 5.0])
}
