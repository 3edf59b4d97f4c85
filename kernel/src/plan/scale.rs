//! Scales, spacings and their names, in metres or in feet and inches.

use crate::numerics::{multiples, round_step, round_up};
use crate::table::trimmed;
use crate::unit_system::feet_and_inches;
use crate::{Unit, UnitSystem};

/// The scales of a metric rule, in each decade.
pub(crate) const METRIC_SCALES: [f64; 10] = [1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.5];
/// Architects' scales, from full size to 3/32" = 1'-0".
const ARCHITECTS: [f64; 14] =
    [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0, 96.0, 128.0];
/// Beyond those: 1/16", 3/64" and 1/32" to the foot, among the engineers' 20, 25 and 30 ft to the inch.
const SMALL: [f64; 6] = [192.0, 240.0, 256.0, 300.0, 360.0, 384.0];
/// Round spacings in inches, up to those that are round in feet.
const INCHES: [f64; 15] =
    [0.0625, 0.125, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 9.0, 12.0, 18.0, 24.0, 36.0];
/// A position within this many inches of a sixteenth is named by it.
const SLACK: f64 = 1e-3;

/// The least standard N of a scale 1:N that is at least `least`.
pub(super) fn standard_scale(least: f64, system: UnitSystem) -> f64 {
    if system != UnitSystem::Metric && least > 0.5 {
        let listed = ARCHITECTS.into_iter().chain(SMALL).find(|&scale| scale >= least);
        let feet = || round_up(least / 12.0, &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0]);
        return listed.unwrap_or_else(|| (12.0 * feet()).round());
    }
    let decade = 10_f64.powf(least.log10().floor());
    let is_standard = |scale: f64| scale.fract() == 0.0 || [2.5, 0.5, 0.2, 0.1].contains(&scale);
    let mut scales = METRIC_SCALES.into_iter().map(|digits| match digits * decade {
        // These two are on no rule, and boats are drawn at their neighbours.
        7.5 => 8.0,
        12.5 => 12.0,
        scale => scale,
    });
    scales.find(|&scale| scale >= least && is_standard(scale)).unwrap_or(10.0 * decade)
}

/// The name of the scale 1:`scale`, such as `1:50`, `3/4" = 1'-0"` or `1" = 40'-0"`.
pub fn scale_name(scale: f64, system: UnitSystem) -> String {
    let is_whole = |count: f64| (count - count.round()).abs() < 1e-9 * count;
    let sixty_fourths = (768.0 / scale).round() as u64;
    if scale < 1.0 {
        format!("{}:1", figure(scale.recip()))
    } else if system == UnitSystem::Metric || scale == 1.0 {
        format!("1:{}", figure(scale))
    } else if is_whole(192.0 / scale) {
        format!("{} = 1'-0\"", system.length(Unit::Foot.metres() / scale))
    } else if is_whole(768.0 / scale) {
        let common = 1 << sixty_fourths.trailing_zeros();
        format!("{}/{}\" = 1'-0\"", sixty_fourths / common, 64 / common)
    } else if is_whole(scale / 12.0) {
        format!("1\" = {}", system.length(scale * Unit::Inch.metres()))
    } else {
        format!("1:{}", figure(scale))
    }
}

/// A round length from three quarters of `wanted` to one and a half times it.
pub(super) fn step_near(wanted: f64, system: UnitSystem) -> f64 {
    let (least, inch) = (0.75 * wanted, Unit::Inch.metres());
    if system == UnitSystem::Metric {
        return round_step(least);
    }
    let listed = INCHES.into_iter().find(|&inches| inches * inch >= least);
    let feet = || round_up(least / (12.0 * inch), &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0]);
    listed.unwrap_or_else(|| 12.0 * feet()) * inch
}

/// The multiples of a round length that lie well between `low` and `high`.
pub(super) fn levels(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    // Counted in steps, since a foot has more digits in metres than `multiples` keeps.
    // Rounded, so that three steps of 0.1 are 0.3.
    multiples(1.0, low / step, high / step).map(move |count| (count * step * 1e12).round() / 1e12)
}

/// The place of a line, unrounded: in metres with no unit, or in feet and inches.
pub(super) fn position(metres: f64, system: UnitSystem) -> String {
    if system == UnitSystem::Metric { figure(metres) } else { feet_and_inches(metres, SLACK) }
}

/// A number with no more decimals than it needs, and four at most.
pub(super) fn figure(value: f64) -> String {
    trimmed(value, 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn imperial_scales_are_those_of_a_rule() {
        for (least, name) in [
            (0.9, "1:1"),
            (7.0, "1 1/2\" = 1'-0\""),
            (12.1, "3/4\" = 1'-0\""),
            (100.0, "3/32\" = 1'-0\""),
            (200.0, "1\" = 20'-0\""),
            (370.0, "1/32\" = 1'-0\""),
            (650.0, "1\" = 60'-0\""),
        ] {
            let system = UnitSystem::FeetPounds;
            assert_eq!(scale_name(standard_scale(least, system), system), name);
        }
        assert_eq!(scale_name(50.0, UnitSystem::FeetPounds), "1:50");
        assert_eq!(scale_name(16.0, UnitSystem::Metric), "1:16");
    }
}
