//! Evenly spaced values, for the planes that the user did not name.

use hullform_kernel::Bounds;

/// `count` stations, each in the middle of an equal share of the hull's length.
pub(crate) fn even_stations(bounds: Bounds, count: usize) -> Vec<f64> {
    let step = bounds.extent().x / count as f64;
    (0..count).map(|index| bounds.min.x + step * (index as f64 + 0.5)).collect()
}

/// `count` values from `first` to `last`; or, if only one is wanted, the middle.
pub(crate) fn end_to_end([first, last]: [f64; 2], count: usize) -> Vec<f64> {
    let share = |index: usize| if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
    (0..count).map(|index| first + (last - first) * share(index)).collect()
}

/// Without the round-off of adding steps, so that three steps of 0.1 are 0.3.
pub(crate) fn tidied(value: f64, step: f64) -> f64 {
    let decimals = (11.0 - step.abs().log10()).clamp(0.0, 300.0) as usize;
    format!("{value:.decimals$}").parse::<f64>().unwrap_or(value) + 0.0
}
