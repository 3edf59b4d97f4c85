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
