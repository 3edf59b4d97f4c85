//! Which of the named lines are skin: by their names, by where they lie, and by `--skin`.

use hullform_kernel::NoteKind;
use hullform_kernel::model::OffsetKind;

use super::Reader;
use super::flags::Flag;
use super::label::{Label, Line};
use super::tracks::Track;
use crate::Error;

/// A line above the sheer is on deck if it has less than this share of the sheer's half-breadth.
const INBOARD: f64 = 0.9;

/// The same for one that is called a deck or a rail, and so may only show tumblehome.
const FAR_INBOARD: f64 = 0.5;

/// A line within this share of the half-beam is on the centreplane.
const CENTRAL: f64 = 0.1;

/// Leaves out what lies on deck or under the keel, and numbers the rest.
/// `up` is 1, or -1 if heights are measured downward.
pub(super) fn keep_skin(
    tracks: &mut Vec<Track>,
    up: f64,
    is_chine_hull: bool,
    reader: &mut Reader,
) {
    let all = tracks.clone();
    let half_beam = all.iter().filter_map(|track| Track::mean(&track.ys)).fold(0.0, f64::max);
    // Over the stations that two lines share, how far one lies above the other, and its share of the other's breadth.
    let beside = |track: &Track, other: &Track| {
        let pairs = (0..track.zs.len()).filter_map(|station| {
            Some([
                track.points(station, 0.0).first()?.at(),
                other.points(station, 0.0).first()?.at(),
            ])
        });
        let [own, other] = pairs.reduce(|sum, pair| [sum[0] + pair[0], sum[1] + pair[1]])?;
        Some((up * (own.z - other.z), own.y / other.y))
    };
    tracks.retain(|track| {
        let of_kind = |kind| {
            all.iter()
                .filter(move |other| other.kind == kind)
                .filter_map(|other| beside(track, other))
        };
        let inboard = if track.label.is_named() { FAR_INBOARD } else { INBOARD };
        let is_on_deck =
            of_kind(OffsetKind::Sheer).any(|(rise, share)| rise > 0.0 && share < inboard);
        let is_central = Track::mean(&track.ys) < Some(CENTRAL * half_beam);
        let is_under_keel = is_central
            && !track.label.is_named()
            && of_kind(OffsetKind::Keel).any(|(rise, _)| rise < 0.0);
        // A chine hull's deck may be one of its panels.
        let is_kept = !(is_on_deck || is_under_keel)
            || is_chosen(&track.label, reader)
            || is_chine_hull && track.label.is_named();
        if !is_kept {
            let place = if is_on_deck { "inboard of the sheer" } else { "under the keel" };
            reader.notes.warn(format!(
                "left out `{}`, which lies {place} (--skin names the lines that are skin)",
                track.label.shown()
            ));
        }
        is_kept
    });
    let rank = |track: &Track| {
        (
            track.kind != OffsetKind::Keel,
            track.kind == OffsetKind::Sheer,
            up * Track::mean(&track.zs).unwrap_or(0.0),
        )
    };
    // Chine lines are put in order later, when their typed order can be judged.
    if !is_chine_hull {
        tracks.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    }
    tracks.iter_mut().zip(0..).for_each(|(track, number)| track.number = Some(number));
}

/// Refuses a name in `--skin` that no line has.
pub(super) fn check_chosen<'a>(
    labels: impl Iterator<Item = &'a Label>,
    reader: &mut Reader,
) -> Result<(), Error> {
    reader.used.push(Flag::Skin);
    let labels: Vec<&Label> = labels.collect();
    let is_known = |name: &str| {
        let name = Label::new(name, reader.sheet).name;
        labels.iter().any(|label| label.name == name)
    };
    let mut names: Vec<&str> = labels.iter().map(|label| label.shown()).collect();
    names.sort_unstable();
    names.dedup();
    match reader.options.lines.iter().find(|name| !is_known(name)) {
        Some(name) => Err(Error::invalid_option(format!("the table has no line named `{name}`"))
            .with_help(format!("its lines are: {}", names.join(", ")))),
        None => Ok(()),
    }
}

pub(super) fn is_chosen(label: &Label, reader: &Reader) -> bool {
    reader.options.lines.iter().any(|name| Label::new(name, reader.sheet).name == label.name)
}

/// Whether a line may be skin, by its name and by `--skin`.
pub(super) fn is_skin(label: &Label, reader: &mut Reader) -> bool {
    let reason = match label.line {
        _ if is_chosen(label, reader) => return true,
        _ if !reader.options.lines.is_empty() => "as --skin asks",
        Some(Line::Diagonal) => "which is no edge of a panel",
        Some(Line::Fitting) => "which is not skin (--skin names the lines that are)",
        _ => return true,
    };
    reader.notes.record_once(NoteKind::Skipped, format!("left out `{}`, {reason}", label.shown()));
    false
}
