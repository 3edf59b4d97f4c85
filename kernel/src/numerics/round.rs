//! Round numbers, for the steps of scales, axes and sets of planes.

/// A step may be this share of what is wanted. Rounding up makes it up to twice as long, so this
/// leaves it about right on average.
const SHORTEST_STEP: f64 = 0.8;
/// Values keep this share of a step from the ends of their range, where a plane would only graze.
const CLEARANCE: f64 = 0.1;

/// The least round number that is `least` or more: one of `digits`, which rise from 1 to below 10,
/// times a power of ten.
///
/// ```
/// assert_eq!(hullform_kernel::plan::round_up(320.0, &[1.0, 2.0, 5.0]), 500.0);
/// ```
pub fn round_up(least: f64, digits: &[f64]) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    let mut rounds = digits.iter().map(|digits| digits * decade);
    rounds.find(|&round| round >= least).unwrap_or(10.0 * decade)
}

/// The least of 1, 2, 2.5 and 5 times a power of ten that is `least` or more.
pub fn round_step(least: f64) -> f64 {
    round_up(least, &[1.0, 2.0, 2.5, 5.0])
}

/// About `count` evenly spaced round values, well between `low` and `high`. Each is the number
/// nearest to its decimal, so three steps of 0.1 are 0.3.
///
/// ```
/// let levels: Vec<f64> = hullform_kernel::plan::round_steps(0.0, 0.5, 5.0).collect();
/// assert_eq!(levels, [0.1, 0.2, 0.3, 0.4]);
/// ```
pub fn round_steps(low: f64, high: f64, count: f64) -> impl Iterator<Item = f64> {
    multiples(round_step(SHORTEST_STEP * (high - low) / count), low, high)
        .take((2.0 * count) as usize)
}

/// The multiples of a round `step` that lie well between `low` and `high`.
pub(crate) fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = (low / step + CLEARANCE).ceil();
    // A round step has at most two digits, so its multiples are whole numbers of this.
    let per_unit = 10_f64.powf((2.0 - step.log10().floor()).max(0.0));
    let value =
        move |index: u32| ((first + f64::from(index)) * step * per_unit).round() / per_unit + 0.0;
    (0..=u32::MAX).map(value).take_while(move |&value| value < high - CLEARANCE * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_exact_decimals_at_any_scale() {
        for power in -6..=6 {
            let decimal = |digits: &str| format!("{digits}e{power}").parse::<f64>().unwrap();
            let steps: Vec<f64> = round_steps(decimal("-0.3"), decimal("0.9"), 4.0).collect();
            assert_eq!(steps, ["-0.25", "0", "0.25", "0.5", "0.75"].map(decimal));
        }
    }

    #[test]
    fn steps_keep_clear_of_the_ends_and_an_empty_range_has_none() {
        assert_eq!(multiples(1.0, -0.11, 2.11).count(), 3);
        assert_eq!(multiples(1.0, -0.09, 2.09).count(), 1);
        for high in [1.0, 0.0, f64::NAN, f64::INFINITY] {
            assert_eq!(round_steps(1.0, high, 10.0).count(), 0);
        }
    }
}
