//! What is asked of a list of numbers: its middle, its extent and its order.

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The greatest less the least.
pub(super) fn extent(values: impl Iterator<Item = f64> + Clone) -> f64 {
    (values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)).max(0.0)
}

/// How many steps are level or go against the rest.
pub(super) fn disorder(numbers: &[f64]) -> usize {
    let count = |test: fn(&[f64]) -> bool| numbers.windows(2).filter(|pair| test(pair)).count();
    count(|pair| pair[1] <= pair[0]).min(count(|pair| pair[1] >= pair[0]))
}

/// Whether the numbers run 0, 1, 2 or 1, 2, 3 and so on.
pub(super) fn is_serial(numbers: impl Iterator<Item = f64>) -> bool {
    let numbers: Vec<f64> = numbers.collect();
    numbers.len() > 1
        && [0.0, 1.0].contains(&numbers[0])
        && numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
}

/// Whether a number could count stations, which are halved and quartered near the ends.
pub(super) fn is_in_quarters(value: f64) -> bool {
    (4.0 * value).fract() == 0.0
}
