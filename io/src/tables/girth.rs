//! Puts a station's offsets the right way up, and in order from the keel to the sheer.

use hullform_kernel::model::{Offset, OffsetKind, Station};

use super::Reader;
use crate::Error;

/// Turns heights that are measured down from a base above the boat into heights above its lowest point.
pub(super) fn set_upright(stations: &mut [Station], reader: &mut Reader) -> Result<(), Error> {
    let all = || {
        stations
            .iter()
            .flat_map(|station| &station.offsets)
            .filter(|offset| offset.kind != OffsetKind::Outside)
    };
    let mean =
        |kind: OffsetKind| mean(all().filter(|offset| offset.kind == kind).map(|offset| offset.z));
    let body = self::mean(all().map(|offset| offset.z));
    let shown = match (mean(OffsetKind::Keel), mean(OffsetKind::Sheer)) {
        (None, None) => None,
        (keel, sheer) => Some(keel.or(body) > sheer.or(body)),
    };
    let is_downward = match reader.options.heights_downward.or(shown) {
        Some(is_downward) => is_downward,
        None if narrows_upward(stations) => {
            return Err(Error::ambiguous("the stations are widest at their least heights, as if heights were measured downward")
                .with_help("say which way they are measured: --heights down or --heights up"));
        }
        None => false,
    };
    if is_downward {
        let base = all().map(|offset| offset.z).fold(f64::MIN, f64::max);
        stations
            .iter_mut()
            .flat_map(|station| &mut station.offsets)
            .for_each(|offset| offset.z = base - offset.z);
        reader.notes.read_as(DOWNWARD);
    }
    Ok(())
}

pub(super) const DOWNWARD: &str = "took heights as measured downward, and put the lowest point at z = 0 (--heights up says otherwise)";

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn narrows_upward(stations: &[Station]) -> bool {
    let by_height = |a: &&Offset, b: &&Offset| a.z.total_cmp(&b.z);
    let low: f64 = stations
        .iter()
        .filter_map(|station| Some(station.offsets.iter().min_by(by_height)?.y))
        .sum();
    let high: f64 = stations
        .iter()
        .filter_map(|station| Some(station.offsets.iter().max_by(by_height)?.y))
        .sum();
    low > 1.3 * high
}

/// Orders the offsets of a grid. Waterlines go by height, and each buttock goes where the station
/// crosses it, so that a mistyped value does not move an offset out of its turn.
pub(super) fn in_girth_order(offsets: &mut Vec<Offset>) {
    let (mut buttocks, mut others): (Vec<Offset>, Vec<Offset>) =
        offsets.drain(..).partition(|offset| offset.kind == OffsetKind::Buttock);
    let rank = |offset: &Offset| match offset.kind {
        OffsetKind::Keel => 0,
        OffsetKind::Sheer => 2,
        _ => 1,
    };
    others
        .sort_by(|a, b| rank(a).cmp(&rank(b)).then(a.z.total_cmp(&b.z)).then(a.y.total_cmp(&b.y)));
    buttocks.sort_by(|a, b| a.y.total_cmp(&b.y));
    for buttock in buttocks {
        let hull: Vec<usize> =
            (0..others.len()).filter(|&index| others[index].kind != OffsetKind::Outside).collect();
        let miss = |pair: &&[usize]| {
            let (a, b) = (&others[pair[0]], &others[pair[1]]);
            let beyond =
                |value: f64, a: f64, b: f64| (a.min(b) - value).max(value - a.max(b)).max(0.0);
            3.0 * beyond(buttock.y, a.y, b.y) + beyond(buttock.z, a.z, b.z)
        };
        let is_below_all = hull
            .first()
            .is_none_or(|&first| rank(&others[first]) > 0 && buttock.z <= others[first].z);
        let between =
            hull.windows(2).min_by(|a, b| miss(a).total_cmp(&miss(b))).filter(|_| !is_below_all);
        let at = between.map_or_else(
            || others.iter().take_while(|other| other.z < buttock.z || rank(other) == 0).count(),
            |pair| pair[1],
        );
        others.insert(at, buttock);
    }
    *offsets = others;
}

/// Orders listed points: as they stand or backward, unless going by height is a shorter way round.
pub(super) fn in_listed_order(offsets: &mut Vec<Offset>) {
    let girth = |offsets: &[Offset]| {
        offsets
            .windows(2)
            .map(|pair| (pair[1].y - pair[0].y).hypot(pair[1].z - pair[0].z))
            .sum::<f64>()
    };
    let mut sorted = offsets.clone();
    sorted.sort_by(|a, b| a.z.total_cmp(&b.z).then(a.y.total_cmp(&b.y)));
    if girth(&sorted) < 0.8 * girth(offsets) {
        *offsets = sorted;
    } else if offsets
        .first()
        .zip(offsets.last())
        .is_some_and(|(first, last)| (first.z, first.y) > (last.z, last.y))
    {
        offsets.reverse();
    }
    offsets.dedup();
}
