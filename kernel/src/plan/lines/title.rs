//! The frame, the title block and the scale bars.

use glam::{DVec2, dvec2};

use super::Particulars;
use super::loft::Loft;
use super::paper::Layout;
use super::pen::{Ink, Pen};
use crate::drawing::{Anchor, Path, Text};
use crate::plan::scale::{figure, position, scale_name, step_near};
use crate::{Unit, UnitSystem};

/// The size of the panel for the name, and of that for the scale bar, in letters.
const PANEL: DVec2 = dvec2(42.0, 8.5);
/// A block with its panels side by side, over two columns of particulars.
pub(super) const WIDE: DVec2 = dvec2(2.0 * PANEL.x, 24.0);
/// A block of one column.
pub(super) const TALL: DVec2 = dvec2(PANEL.x, 47.0);
/// The length of a line of words in a panel.
const ROOM: f64 = PANEL.x - 3.0;

/// Writes at places that are in letters from a corner.
struct Block<'a> {
    pen: &'a mut Pen,
    corner: DVec2,
    system: UnitSystem,
}

pub(super) fn draw(
    pen: &mut Pen,
    layout: &Layout,
    name: &str,
    loft: &Loft,
    particulars: &Particulars,
) {
    let (low, high) = (layout.border, layout.size - layout.border);
    let frame = [low, low.with_x(high.x), high, low.with_y(high.y)];
    pen.layer(Ink::Title).paths.push(Path::closed(frame));
    let (size, system) = (layout.title, particulars.unit_system);
    let mut block = Block { corner: low.with_x(high.x - size.x * layout.letter), pen, system };
    let first = dvec2(0.0, size.y - PANEL.y);
    let (columns, second) =
        if size == WIDE { (2, first.with_x(PANEL.x)) } else { (1, first - DVec2::Y * PANEL.y) };
    block.line(&[DVec2::ZERO, size.with_x(0.0), size]);
    block.line(&[first, first.with_x(size.x)]);
    block.line(&match columns {
        1 => [second, second.with_x(size.x)],
        _ => [second.with_y(0.0), second.with_y(size.y)],
    });

    block.write(name, first + dvec2(1.5, 4.7), 2.2, Anchor::Start, ROOM);
    let mut subtitle = format!("LINES PLAN   {}", scale_name(layout.scale, system));
    let has_own_scale = layout.body_scale != layout.scale;
    if has_own_scale {
        subtitle += &format!("     BODY PLAN   {}", scale_name(layout.body_scale, system));
    }
    block.write(&subtitle, first + dvec2(1.5, 1.6), 1.3, Anchor::Start, ROOM);
    let bar = second + dvec2(PANEL.x / 2.0, 6.5);
    block.scale_bar(bar, ROOM - 4.0, layout.scale);
    block.keys(second, loft);
    block.particulars(second.y, columns, particulars);
    if has_own_scale {
        let width = 2.0 * loft.bounds.max.y / (layout.body_scale * layout.letter);
        block.corner = layout.body;
        block.scale_bar(dvec2(0.0, -5.0), (width + 4.0).clamp(8.0, ROOM), layout.body_scale);
    }
}

impl Block<'_> {
    fn place(&self, at: DVec2) -> DVec2 {
        self.corner + at * self.pen.letter
    }

    fn line(&mut self, points: &[DVec2]) {
        let path = Path::open(points.iter().map(|&at| self.place(at)));
        self.pen.layer(Ink::Title).paths.push(path);
    }

    /// Words that would be longer than `room` are made smaller.
    fn write(&mut self, words: &str, at: DVec2, size: f64, anchor: Anchor, room: f64) {
        let mut text = Text::new(words, self.place(at), size * self.pen.letter, anchor);
        text.height *= (room * self.pen.letter / text.width()).min(1.0);
        self.pen.layer(Ink::Title).texts.extend((!words.is_empty()).then_some(text));
    }

    /// What the names of the waterlines and buttocks stand for.
    fn keys(&mut self, panel: DVec2, loft: &Loft) {
        let offsets: Vec<String> =
            loft.drawn_in(&[Ink::Buttocks]).map(|line| position(line.level, self.system)).collect();
        let (in_unit, unit) =
            if self.system == UnitSystem::Metric { (" in metres", " m") } else { ("", "") };
        let keys = [
            format!("Waterlines{in_unit} above the baseline"),
            format!("Buttocks at {}{unit}", offsets.join(", ")),
        ];
        for (key, height) in keys.iter().zip([2.5, 0.9]) {
            self.write(key, panel + dvec2(1.5, height), 0.85, Anchor::Start, ROOM);
        }
    }

    fn particulars(&mut self, top: f64, columns: usize, particulars: &Particulars) {
        let table = particulars.table();
        let rows = table.rows.len().div_ceil(columns);
        for (index, row) in table.rows.iter().enumerate() {
            let (across, down) = ((index / rows) as f64, (index % rows) as f64);
            let at = dvec2(1.5 + across * PANEL.x, top - 2.1 - down * 2.05);
            self.write(&row[0].to_string(), at, 0.95, Anchor::Start, ROOM - 14.0);
            self.write(&row[1].to_string(), at + DVec2::X * (ROOM - 3.0), 0.95, Anchor::End, 10.5);
            self.write(&row[2].to_string(), at + DVec2::X * (ROOM - 2.4), 0.95, Anchor::Start, 3.0);
        }
    }

    /// A bar that stays true when the sheet is printed at another size.
    fn scale_bar(&mut self, middle: DVec2, room: f64, scale: f64) {
        let metres_per_letter = self.pen.letter * scale;
        let step = step_near((room / 4.0).max(5.0) * metres_per_letter, self.system);
        let unit = match self.system {
            UnitSystem::Metric => Unit::Metre,
            _ if step < 0.99 * Unit::Foot.metres() => Unit::Inch,
            _ => Unit::Foot,
        };
        let space = step / metres_per_letter;
        let count = ((room / space) as usize).clamp(1, 8);
        let mark = |index: usize| middle + DVec2::X * (index as f64 - count as f64 / 2.0) * space;
        self.line(&[mark(0), mark(count)]);
        for index in 0..=count {
            self.line(&[mark(index), mark(index) + DVec2::Y * 0.8]);
            let mut words = figure(index as f64 * step / unit.metres());
            if index == count {
                words = format!("{words} {unit}");
            }
            self.write(&words, mark(index) - DVec2::Y * 1.5, 0.85, Anchor::Middle, space.min(6.0));
        }
    }
}
