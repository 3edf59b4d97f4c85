//! Extremes and quantiles.

/// The least and the greatest value. With no values, the first is above the second.
pub(crate) fn min_max(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value| [low.min(value), high.max(value)];
    values.into_iter().fold([f64::MAX, f64::MIN], widen)
}

/// The value that this share of the values lie below; zero if there is none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let place = (share * values.len() as f64) as usize;
    if place < values.len() { *values.select_nth_unstable_by(place, f64::total_cmp).1 } else { 0.0 }
}

/// The middle value, or the greater of the middle two; zero if there is none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The standard deviation of normal noise, from the sizes of samples whose larger ones are not to
/// be trusted. Three tenths of such noise is within 0.385 deviations.
pub(crate) fn normal_deviation(sizes: impl IntoIterator<Item = f64>) -> f64 {
    quantile(sizes, 0.3) / 0.385
}

/// Of values with their weights, the one that has a share of the weight at or below it; zero if there is none.
pub(crate) fn weighted_quantile(mut samples: Vec<(f64, f64)>, share: f64) -> f64 {
    samples.retain(|sample| sample.0.is_finite());
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * samples.iter().map(|sample| sample.1).sum::<f64>();
    let reached = samples.iter().find(|sample| {
        left -= sample.1;
        left <= 0.0
    });
    reached.or(samples.last()).map_or(0.0, |sample| sample.0)
}
