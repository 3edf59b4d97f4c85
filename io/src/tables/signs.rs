//! Which way heights run, and the signs that a table leaves out: those that make a boat.

use hullform_kernel::model::OffsetKind;

use super::Reader;
use super::flags::Flag;
use super::measured::{Measured, Point, Value};
use super::statistics::mean;
use super::tracks::Track;
use super::words::Word;
use crate::Error;

pub(super) const DOWNWARD: &str = "took heights as measured downward, and put the lowest point at z = 0 (--heights up says otherwise)";

/// How many times wider the stations are at their least heights than at their greatest, if the
/// heights may run downward, and if they surely do. Tumblehome and bulbs stay below the first.
const WIDER_BELOW: [f64; 2] = [1.3, 1.5];
/// The search for a line's signs takes time with the cube of its stations.
const MOST_STATIONS: usize = 200;

/// Turns heights that are measured down from a base above the boat into heights above its lowest
/// point, and returns that point's depth.
pub(super) fn set_upright(measured: &mut Measured, reader: &mut Reader) -> Option<f64> {
    let height = |test: &dyn Fn(&Point) -> bool| {
        mean(measured.points().filter(|point| test(point)).map(|point| point.z.metres))
    };
    let body = height(&|_| true);
    let shown = match [OffsetKind::Keel, OffsetKind::Sheer]
        .map(|kind| height(&|point| point.kind == kind))
    {
        [None, None] => None,
        // A level keel may have been put at zero for want of heights.
        [Some(0.0), None] => Some(false),
        [keel, sheer] => Some(keel.or(body) > sheer.or(body)),
    };
    reader.used.push(Flag::Heights);
    let is_downward = reader
        .options
        .heights_downward
        .or(shown)
        .unwrap_or_else(|| is_widest_below(measured, reader));
    let base =
        measured.points().map(|point| point.z.metres).reduce(f64::max).filter(|_| is_downward)?;
    let points = measured.sections.iter_mut().flat_map(|section| &mut section.points);
    points.chain(&mut measured.endings).for_each(|point| point.z = point.z.mapped(-1.0, base));
    reader.notes.read_as(DOWNWARD);
    Some(base)
}

fn is_widest_below(measured: &Measured, reader: &mut Reader) -> bool {
    // A blank or a zero may be above a deck as well as below the keel.
    let counts = |point: &&Point| {
        point.has_breadth() || !matches!(point.kind, OffsetKind::Waterline | OffsetKind::Outside)
    };
    let breadth = |side: f64| -> f64 {
        let by_height =
            |a: &&Point, b: &&Point| (side * a.z.metres).total_cmp(&(side * b.z.metres));
        let outermost = measured
            .sections
            .iter()
            .filter_map(|section| section.points.iter().filter(counts).max_by(by_height));
        outermost.map(|point| point.y.metres).sum()
    };
    let (low, high) = (breadth(-1.0), breadth(1.0));
    if low <= WIDER_BELOW[0] * high {
        return false;
    }
    if low > WIDER_BELOW[1] * high {
        reader.notes.warn("the stations are widest at their least heights, so the table was turned upside down; --heights up leaves it as it is");
    } else {
        reader.missing.push(doubtful_heights(
            "the stations are widest at their least heights, as if heights were measured downward",
        ));
    }
    true
}

/// 1, or -1 if the named lines show that heights are measured downward.
pub(super) fn upward(tracks: &[Track], reader: &Reader) -> f64 {
    let height = |is_sheer: bool| {
        mean(
            tracks
                .iter()
                .filter(|track| (track.kind == OffsetKind::Sheer) == is_sheer)
                .filter_map(|track| Track::mean(&track.zs)),
        )
    };
    let shown = height(true).zip(height(false)).map(|(sheer, others)| sheer < others);
    if reader.options.heights_downward.or(shown).unwrap_or(false) { -1.0 } else { 1.0 }
}

/// Gives their signs to heights that are written without, above and below the LWL.
pub(super) fn sign_heights(
    tracks: &mut [Track],
    waterlines: &[Track],
    xs: &[Option<f64>],
    reader: &mut Reader,
) {
    let says = |track: &Track, word| track.label.datum.contains(&word);
    let level = |track: &Track| Track::first(&track.zs, 0).unwrap_or(0.0);
    let has_lower =
        waterlines.iter().any(|track| level(track) < 0.0 && Track::mean(&track.ys) > Some(0.0));
    let is_about_lwl = has_lower
        || tracks.iter().any(|track| {
            says(track, Word::Above) && says(track, Word::Below)
                || says(track, Word::Design) && !says(track, Word::Below)
        });
    let has_both_ways = [Word::Above, Word::Below]
        .map(|word| tracks.iter().any(|track| says(track, word)))
        == [true; 2];
    let is_signed =
        tracks.iter().any(|track| track.zs.iter().flatten().any(|value| value.metres < 0.0));
    let is_lifted = !has_lower
        && waterlines.iter().any(|track| track.label.has(Word::Design) && level(track) > 0.0);
    if is_signed
        || is_lifted
        || reader.options.heights_downward == Some(true)
        || !(is_about_lwl || has_both_ways)
    {
        return;
    }
    let lwl = waterlines.iter().find(|track| level(track) == 0.0);
    let mut count = 0;
    for track in tracks.iter_mut().filter(|track| track.kind != OffsetKind::Sheer) {
        let is_only = |word, other| says(track, word) && !says(track, other) && has_both_ways;
        let is_inside = |lwl: &Track, station| {
            Track::first(&lwl.ys, station) > Some(Track::first(&track.ys, station).unwrap_or(0.0))
        };
        let are_below: Vec<bool> = match lwl {
            Some(lwl) => (0..xs.len()).map(|station| is_inside(lwl, station)).collect(),
            None if is_only(Word::Above, Word::Below) => continue,
            None if is_only(Word::Below, Word::Above) => vec![true; xs.len()],
            None => {
                reader.notes.warn(format!("only its fairness shows where `{}` passes the LWL; check it with `hullform info`, or write the signs", track.label.name));
                fairest_signs(track, xs)
            }
        };
        for value in
            track.zs.iter_mut().zip(are_below).filter(|pair| pair.1).flat_map(|pair| pair.0)
        {
            count += usize::from(value.metres > 0.0);
            *value = value.mapped(-1.0, 0.0);
        }
        track
            .zs
            .iter_mut()
            .flatten()
            .filter_map(|value: &mut Value| value.source.as_mut())
            .for_each(|source| source.is_unsigned = true);
    }
    if count > 0 {
        reader.notes.assumed(format!(
            "the heights are from the LWL and have no signs; took {count} of them as below it"
        ));
    }
}

/// The run of stations that, put below the LWL, makes the fairest line that rises toward its ends.
fn fairest_signs(track: &Track, xs: &[Option<f64>]) -> Vec<bool> {
    let point = |station: usize| Some((station, xs[station]?, Track::first(&track.zs, station)?));
    let points: Vec<(usize, f64, f64)> =
        (0..xs.len()).filter_map(point).take(MOST_STATIONS).collect();
    let unfairness = |run: &std::ops::Range<usize>| -> f64 {
        let height =
            |index: usize| if run.contains(&index) { -points[index].2 } else { points[index].2 };
        let slope = |index: usize| {
            (height(index + 1) - height(index)) / (points[index + 1].1 - points[index].1).abs()
        };
        // A turn downward counts fourfold, which tells a line from its mirror image.
        (2..points.len())
            .map(|index| slope(index - 1) - slope(index - 2))
            .map(|turn| turn.max(-4.0 * turn).powi(2))
            .sum()
    };
    let runs =
        (0..points.len()).flat_map(|start| (start..=points.len()).map(move |end| start..end));
    let best = runs
        .map(|run| (unfairness(&run), run))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0..0, |best| best.1);
    (0..xs.len())
        .map(|station| points[best.clone()].iter().any(|point| point.0 == station))
        .collect()
}

/// The error for heights that may be measured either way, with the `cause` of the doubt.
pub(super) fn doubtful_heights(cause: &str) -> Error {
    Error::ambiguous(cause)
        .with_help("say which way they are measured: --heights down or --heights up")
}
