//! One note for a hull that is in the wrong unit or lies the wrong way, with the flags that mend it.

use glam::{DMat3, DVec3};
use hullform_kernel::hull::{Hull, Placing, Side};
use hullform_kernel::{Bounds, NoteKind, Notes, Unit};

use super::Source;

/// No ship is longer than this many metres, and no tank model shorter.
const LENGTHS: std::ops::RangeInclusive<f64> = 0.2..=500.0;
/// A centreplane is at y = 0 if it is within this share of the hull's size.
const CENTRED: f64 = 1e-3;

/// What looks wrong, and the flags to give.
type Hint = (String, String);

/// For something with these bounds. A `hull` from a CAD file also shows how it lies.
pub(crate) fn note_odd_placing(
    source: &Source,
    bounds: Bounds,
    hull: Option<&Hull>,
    notes: &mut Notes,
) {
    let orientation = match hull {
        Some(hull) if source.input.place.is_none() => of_orientation(source, hull),
        None if bounds.extent().x < 0.6 * bounds.size() => {
            let axes = if bounds.extent().z == bounds.size() { "zxy" } else { "y-xz" };
            Some(("does not have its length along x".to_owned(), format!("--axes {axes}")))
        }
        _ => None,
    };
    let (faults, flags): (Vec<_>, Vec<_>) =
        of_unit(source.unit(), bounds.size()).into_iter().chain(orientation).unzip();
    if !faults.is_empty() {
        let note = format!(
            "the hull {}; if that is not meant, give {}",
            faults.join(", and "),
            flags.join(" ")
        );
        notes.record_once(NoteKind::Warning, note);
    }
}

fn of_unit(unit: Unit, size: f64) -> Option<Hint> {
    let (fault, likely) = if size > *LENGTHS.end() {
        (
            format!("is {size:.0} m long, longer than any ship"),
            [Unit::Millimetre, Unit::Inch, Unit::Foot],
        )
    } else if size < *LENGTHS.start() {
        (format!("is only {:.1} mm long", size * 1e3), [Unit::Metre, Unit::Foot, Unit::Inch])
    } else {
        return None;
    };
    // A metre is the least that a hull in the wrong unit is likely to be.
    let suits =
        |other: &Unit| (1.0..=*LENGTHS.end()).contains(&(size * other.metres() / unit.metres()));
    let flag = likely
        .into_iter()
        .find(suits)
        .map_or("--scale".to_owned(), |other| format!("--units {other}"));
    Some((fault, flag))
}

fn of_orientation(source: &Source, hull: &Hull) -> Option<Hint> {
    let Placing { turn, centreplane, .. } = hull.placing();
    let is_centred = centreplane.is_none_or(|y| y.abs() <= CENTRED * hull.bounds().size());
    if turn == DMat3::IDENTITY {
        return of_centreplane(hull, centreplane.filter(|_| !is_centred));
    }
    let fault = match (turn_flag(turn), turn.row(0) == DVec3::X, turn.row(2).z) {
        (None, ..) => "lies askew to the axes",
        (_, true, -1.0) => "looks upside down",
        (_, true, _) => "looks to be on its side",
        _ => "does not have its length along x",
    };
    // A flag takes the place of the one that was given.
    let flag = turn_flag(turn * source.input.turn())
        .filter(|_| is_centred && source.input.r#move.is_none());
    Some((fault.to_owned(), flag.unwrap_or("--place auto".to_owned())))
}

/// For a hull that lies the right way, with its own `centreplane` off y = 0. A whole one is measured
/// from there anyway, and one that stands clear of y = 0 is a demihull.
fn of_centreplane(hull: &Hull, centreplane: Option<f64>) -> Option<Hint> {
    let bounds = hull.bounds();
    let y = centreplane.filter(|y| (y - bounds.centre().y).abs() > 0.25 * bounds.extent().y)?;
    let is_misread = hull.side() == Side::Both || y.abs() > 0.01 * bounds.extent().y;
    is_misread.then(|| {
        (
            format!("looks like one side, with its centreplane at y = {y:.4}"),
            format!("--move 0,{:.4},0", -y),
        )
    })
}

/// The flag that makes this turn, if it only exchanges and reverses the axes.
pub(super) fn turn_flag(turn: DMat3) -> Option<String> {
    let name = |row: usize| {
        let axis = turn.row(row).abs().to_array().iter().position(|&part| part == 1.0)?;
        Some(format!(
            "{}{}",
            if turn.row(row)[axis] < 0.0 { "-" } else { "" },
            ["x", "y", "z"][axis]
        ))
    };
    let axes = (0..3).map(name).collect::<Option<String>>()?;
    Some(if axes == "x-zy" { "--up y".to_owned() } else { format!("--axes {axes}") })
}
