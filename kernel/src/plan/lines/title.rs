//! The frame and the title block.

use glam::{DVec2, dvec2};

use super::Particulars;
use super::loft::Loft;
use super::paper::{Layout, TITLE_BLOCK};
use super::pen::{Ink, Pen};
use crate::drawing::{Anchor, Path, Text};
use crate::plan::scale::{figure, position, scale_name, step_near};
use crate::{Unit, UnitSystem};

/// The height of the block's head, in letters. Below it are two columns of particulars.
const HEAD: f64 = 8.5;

/// Writes in the title block, whose places are in letters from its lower left corner.
struct Block<'a> {
    pen: &'a mut Pen,
    corner: DVec2,
}

pub(super) fn draw(
    pen: &mut Pen,
    layout: &Layout,
    name: &str,
    loft: &Loft,
    particulars: &Particulars,
) {
    let (system, particulars) = (particulars.unit_system, particulars.table());
    let (low, high) = (layout.border, layout.size - layout.border);
    pen.layer(Ink::Title).paths.push(Path::closed([
        low,
        low.with_x(high.x),
        high,
        low.with_y(high.y),
    ]));
    let mut block = Block { corner: low.with_x(high.x - TITLE_BLOCK.x * layout.letter), pen };
    let (width, top, body) = (TITLE_BLOCK.x, TITLE_BLOCK.y, TITLE_BLOCK.y - HEAD);
    block.line(&[DVec2::ZERO, dvec2(0.0, top), TITLE_BLOCK]);
    block.line(&[dvec2(0.0, body), dvec2(width, body)]);
    block.line(&[dvec2(width / 2.0, 0.0), dvec2(width / 2.0, top)]);
    let room = width / 2.0 - 3.0;
    block.write(name, dvec2(1.5, top - 3.8), 2.2, Anchor::Start, room);
    let subtitle = format!("LINES PLAN   {}", scale_name(layout.scale, system));
    block.write(&subtitle, dvec2(1.5, body + 1.6), 1.3, Anchor::Start, room);
    block.scale_bar(dvec2(width / 2.0 + 2.0, top - 2.0), room - 4.0, layout.scale, system);
    let offsets: Vec<String> =
        loft.drawn_in(&[Ink::Buttocks]).map(|line| position(line.level, system)).collect();
    let (in_unit, unit) =
        if system == UnitSystem::Metric { (" in metres", " m") } else { ("", "") };
    let keys = [
        format!("Waterlines{in_unit} above the baseline"),
        format!("Buttocks at {}{unit}", offsets.join(", ")),
    ];
    for (key, height) in keys.iter().zip([2.5, 0.9]) {
        block.write(key, dvec2(width / 2.0 + 1.5, body + height), 0.85, Anchor::Start, room);
    }
    let rows = particulars.rows.len().div_ceil(2);
    for (index, row) in particulars.rows.iter().enumerate() {
        let at = dvec2(
            1.5 + (index / rows) as f64 * width / 2.0,
            body - 2.1 - (index % rows) as f64 * 2.05,
        );
        block.write(&row[0].to_string(), at, 0.95, Anchor::Start, room - 13.0);
        block.write(&row[1].to_string(), at + DVec2::X * (room - 3.0), 0.95, Anchor::End, 9.5);
        block.write(&row[2].to_string(), at + DVec2::X * (room - 2.4), 0.95, Anchor::Start, 3.0);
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

    /// A bar that stays true when the sheet is printed at another size.
    fn scale_bar(&mut self, start: DVec2, room: f64, scale: f64, system: UnitSystem) {
        let metres_per_letter = self.pen.letter * scale;
        let step = step_near(room * metres_per_letter / 4.0, system);
        let count = (room * metres_per_letter / step) as usize;
        let mark = |index: usize| start + DVec2::X * (index as f64 * step / metres_per_letter);
        let unit = match system {
            UnitSystem::Metric => Unit::Metre,
            _ if step < 0.99 * Unit::Foot.metres() => Unit::Inch,
            _ => Unit::Foot,
        };
        let size = unit.metres();
        self.line(&[start, mark(count)]);
        for index in 0..=count {
            self.line(&[mark(index), mark(index) + DVec2::Y * 0.8]);
            let mut words = figure(index as f64 * step / size);
            if index == count {
                words = format!("{words} {unit}");
            }
            self.write(&words, mark(index) - DVec2::Y * 1.5, 0.85, Anchor::Middle, 6.0);
        }
    }
}
