//! GENFORH chine files: a name, a header, and then the deck, one or two chines, and the keel.

use glam::{DVec3, dvec3};
use hullform_kernel::model::{ChineLine, Chines};
use hullform_kernel::{Notes, limits};

use crate::{Document, Error, Format, ReadOptions};

const HEADER: &str = "the header: stations, waterlines, station spacing, waterline spacing, case";

pub(crate) fn formats() -> Vec<Box<dyn Format>> {
    vec![Box::new(Genforh)]
}

struct Genforh;

/// What each row of a line holds after its station.
#[derive(Clone, Copy, PartialEq)]
enum Columns {
    Height,
    BreadthAndHeight,
    WithInnerBreadth,
}

/// The lines of the file that are not blank, with their numbers.
struct Rows<'a> {
    rest: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    number: usize,
    text: &'a str,
}

impl Format for Genforh {
    fn name(&self) -> &str {
        "GENFORH"
    }

    fn extensions(&self) -> &[&str] {
        &["genforh"]
    }

    fn reads(&self) -> Option<&str> {
        Some("chine lines with their end angles")
    }

    fn recognises(&self, content: &[u8]) -> bool {
        let text = String::from_utf8_lossy(&content[..content.len().min(1000)]);
        let mut rows = Rows::new(&text);
        let is_named = rows.advance("a name").is_ok();
        is_named
            && rows.numbers::<5>(HEADER).is_ok_and(|header| [1.0, 2.0, 3.0].contains(&header[4]))
            && rows.numbers::<5>("angles").is_ok()
            && rows.numbers::<3>("a point").is_ok()
    }

    fn read(
        &self,
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Document, Error> {
        let text = String::from_utf8_lossy(content);
        let mut rows = Rows::new(&text);
        rows.advance("the boat's name")?;
        let mut chines = read_chines(&mut rows)?;
        if rows.advance("more").is_ok() {
            return Err(rows.error("there is more after the keel's last point").with_help(
                "check the case in the header, and the index of the last point that starts each line",
            ));
        }
        match options.unit {
            Some(unit) => {
                chines = chines.transformed(glam::DAffine3::from_scale(DVec3::splat(unit.metres())))
            }
            None => notes.assumed("the file states no unit, so its lengths were taken as metres"),
        }
        Ok(Document::Chines(chines))
    }
}

fn read_chines(rows: &mut Rows<'_>) -> Result<Chines, Error> {
    let [stations, waterlines, spacing, waterline_spacing, case] = rows.numbers(HEADER)?;
    let stations = rows.count(stations, "the number of stations")?;
    let waterlines = rows.count(waterlines, "the number of waterlines")?;
    if spacing <= 0.0 || waterline_spacing <= 0.0 {
        return Err(rows.error("the spacings of stations and waterlines must be above zero"));
    }
    let chines: &[(&str, Columns)] = match case {
        1.0 => &[("chine", Columns::BreadthAndHeight)],
        2.0 => &[("chine", Columns::WithInnerBreadth)],
        3.0 => &[
            ("upper chine", Columns::BreadthAndHeight),
            ("lower chine", Columns::BreadthAndHeight),
        ],
        _ => {
            let error = rows.error(format!("there is no case {case}"));
            return Err(error.with_help("case 1 has one chine, 2 a chine flat, and 3 two chines"));
        }
    };
    let mut lines = Vec::new();
    for (name, columns) in
        [&[("deck", Columns::BreadthAndHeight)], chines, &[("keel", Columns::Height)]].concat()
    {
        lines.extend(read_line(rows, name, columns, spacing)?);
    }
    lines.reverse();
    let mut chines = Chines::new(lines);
    chines.transom = Some(0.0);
    chines.stations = (0..=stations).map(|index| index as f64 * spacing).collect();
    chines.waterlines = (1..=waterlines).map(|index| index as f64 * waterline_spacing).collect();
    Ok(chines)
}

/// A line, and after it the inner edge of its flat if it has one.
fn read_line(
    rows: &mut Rows<'_>,
    name: &str,
    columns: Columns,
    spacing: f64,
) -> Result<Vec<ChineLine>, Error> {
    let what = format!("the start of the {name}: its last point's index and its end angles");
    let [last, y_aft, y_fore, z_aft, z_fore] = match columns {
        Columns::Height => {
            rows.numbers(&what).map(|[last, aft, fore]| [last, 0.0, 0.0, aft, fore])?
        }
        _ => rows.numbers(&what)?,
    };
    let last = rows.count(last, "the index of the last point")?;
    let slope = |degrees: f64| match degrees.rem_euclid(180.0) {
        angle if (angle - 90.0).abs() < 0.1 => Err(rows
            .error(format!("an end angle of {degrees} degrees has no slope"))
            .with_help("give an angle a little to one side of it, such as 85 or 95")),
        angle => Ok(angle.to_radians().tan()),
    };
    let mut line = ChineLine::new(name, Vec::new());
    line.end_tangents = Some([
        dvec3(1.0, slope(y_aft)?, slope(z_aft)?),
        dvec3(1.0, slope(y_fore)?, slope(z_fore)?),
    ]);
    let mut inner = line.clone();
    inner.name = format!("inner {name}");
    for index in 0..=last {
        let what =
            |values: &str| format!("point {index} of the {name}'s 0 to {last}: station, {values}");
        let [station, y, z, inner_y] = match columns {
            Columns::Height => rows.numbers(&what("z")).map(|[x, z]| [x, 0.0, z, 0.0])?,
            Columns::BreadthAndHeight => {
                rows.numbers(&what("y, z")).map(|[x, y, z]| [x, y, z, y])?
            }
            Columns::WithInnerBreadth => rows.numbers(&what("y, z, inner y"))?,
        };
        if line.points.last().is_some_and(|before| before.x >= station * spacing) {
            return Err(rows.error(format!(
                "station {station} of the {name} is not forward of the one before"
            )));
        }
        if inner_y < 0.0 || inner_y > y {
            let fault = if y.min(inner_y) < 0.0 {
                "a half-breadth is negative"
            } else {
                "the flat's inner edge is outside the chine"
            };
            return Err(rows.error(format!("{fault} at station {station}")));
        }
        line.points.push(dvec3(station * spacing, y, z));
        inner.points.push(dvec3(station * spacing, inner_y, z));
    }
    Ok(if inner.points == line.points { vec![line] } else { vec![line, inner] })
}

impl<'a> Rows<'a> {
    fn new(text: &'a str) -> Self {
        // DOS ends a file with Ctrl-Z, and an old Mac ends its lines with CR alone.
        let text =
            text.trim_end_matches(|letter: char| letter == '\u{1a}' || letter.is_whitespace());
        let lines =
            (1..).zip(text.split(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim_end));
        Self { rest: Box::new(lines.filter(|(_, line)| !line.is_empty())), number: 1, text: "" }
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::malformed(cause).at_line(self.number).pointing_at(self.text, 0..self.text.len())
    }

    fn advance(&mut self, what: &str) -> Result<(), Error> {
        let ended = Error::malformed(format!("the file ends before {what}")).at_line(self.number);
        (self.number, self.text) =
            self.rest.next().ok_or(ended.with_help("it may have been cut short"))?;
        Ok(())
    }

    fn numbers<const COUNT: usize>(&mut self, what: &str) -> Result<[f64; COUNT], Error> {
        self.advance(what)?;
        let number = |word: &str| {
            let start = word.as_ptr().addr() - self.text.as_ptr().addr();
            let value = word.parse::<f64>().ok().filter(|value| value.abs() <= limits::COORDINATE);
            let error = || {
                self.error(format!("`{word}` is not a usable number"))
                    .pointing_at(self.text, start..start + word.len())
            };
            value.ok_or_else(|| error().with_help(format!("this row should be {what}")))
        };
        let words = self.text.split([',', ' ', '\t']).filter(|word| !word.is_empty());
        let values = words.map(number).collect::<Result<Vec<f64>, Error>>()?;
        values.try_into().map_err(|values: Vec<f64>| {
            self.error(format!("there are {} numbers where {COUNT} are needed", values.len()))
                .with_help(format!("this row should be {what}"))
        })
    }

    fn count(&self, value: f64, what: &str) -> Result<usize, Error> {
        if value.fract() == 0.0 && (1.0..limits::LIST_LENGTH as f64).contains(&value) {
            Ok(value as usize)
        } else {
            Err(self.error(format!(
                "{what} must be a whole number from 1 to {}, not {value}",
                limits::LIST_LENGTH - 1
            )))
        }
    }
}
