//! The slips that people make in copying a number, and the chance of each.

use crate::unit::FOOT;

const INCHES_IN_A_FOOT: f64 = 12.0;
const EIGHTHS_IN_A_FOOT: f64 = 96.0;
/// The chance that a typo is one given wrong digit: about half of all typos, shared among nine
/// digits in three places.
const WRONG_DIGIT: f64 = 0.02;
/// The same for a slip that can happen in only a few ways, such as a swap or 1 for 7.
const COMMON: f64 = 0.06;
/// The same for one that needs a second mistake or another unit.
const RARE: f64 = 0.005;
/// The chance that a typo is no single slip.
pub(super) const NO_SLIP: f64 = 0.15;
/// Nobody types more decimals than this.
const MOST_DECIMALS: u8 = 6;

/// How numbers were written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Digits {
    /// In a unit of this length, to this many decimals.
    Decimal(f64, u8),
    /// As feet-inches-eighths of a value in metres.
    Eighths,
}

/// A value that one slip turns into the given one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slip {
    pub(crate) meant: f64,
    pub(crate) name: &'static str,
    /// The chance that a typo in `meant` is this one.
    pub(super) chance: f64,
}

impl Digits {
    /// The fewest decimals that write all the values in this unit, if they can have been typed.
    pub(crate) fn decimal(values: &[f64], unit: f64) -> Option<Self> {
        (0..=MOST_DECIMALS).map(|count| Self::Decimal(unit, count)).find(|own| own.writes(values))
    }

    /// The coarsest way to write these lengths in metres, feet or inches.
    pub(crate) fn of_lengths(metres: &[f64]) -> Option<Self> {
        let sixteenths = metres.iter().all(|value| is_whole(2.0 * value / Self::Eighths.step()));
        let decimals = [1.0, FOOT, FOOT / INCHES_IN_A_FOOT].map(|unit| Self::decimal(metres, unit));
        let all = decimals.into_iter().flatten().chain(sixteenths.then_some(Self::Eighths));
        all.max_by(|a, b| a.step().total_cmp(&b.step()))
    }

    fn writes(self, values: &[f64]) -> bool {
        values.iter().all(|value| is_whole(value / self.step()))
    }

    /// What one of the last digit stands for.
    pub(crate) fn step(self) -> f64 {
        self.value(1.0)
    }

    /// The standard deviation that rounding gives.
    pub(crate) fn rounding(self) -> f64 {
        self.step() / 12_f64.sqrt()
    }

    pub(crate) fn rounded(self, value: f64) -> f64 {
        self.value((value / self.step()).round())
    }

    /// Dividing last gives the very number that reading the digits would.
    fn value(self, steps: f64) -> f64 {
        match self {
            Self::Decimal(unit, decimals) => steps / 10_f64.powi(decimals.into()) * unit,
            Self::Eighths => steps / EIGHTHS_IN_A_FOOT * FOOT,
        }
    }

    /// What one of the last digit that is not 0 stands for; infinite for zero.
    pub(super) fn precision(self, value: f64) -> f64 {
        let places = (0..16).map(|place| match (self, place) {
            (Self::Eighths, 1) => 8.0,
            (Self::Eighths, 2..) => EIGHTHS_IN_A_FOOT * 10_f64.powi(place - 2),
            _ => 10_f64.powi(place),
        });
        let steps = (value / self.step()).round();
        let coarsest = places.take_while(|place| steps % place == 0.0).last();
        if steps == 0.0 { f64::INFINITY } else { self.value(coarsest.unwrap_or(1.0)) }
    }

    /// Each value that one slip would have turned into `given`.
    pub(super) fn slips(self, given: f64) -> Vec<Slip> {
        let steps = given.abs() / self.step();
        let mut all = match self {
            Self::Decimal(unit, decimals) => decimal_slips(steps.round(), unit, decimals),
            Self::Eighths => eighths_slips((2.0 * steps).round() / 2.0),
        };
        all.push((-steps, "a wrong sign", RARE));
        let slip = |(steps, name, chance)| Slip {
            meant: self.value(steps) * 1_f64.copysign(given),
            name,
            chance,
        };
        all.into_iter().map(slip).collect()
    }
}

fn is_whole(count: f64) -> bool {
    (count - count.round()).abs() < 1e-6
}

fn decimal_slips(steps: f64, unit: f64, decimals: u8) -> Vec<(f64, &'static str, f64)> {
    // A first digit may have been typed as 0, or left out.
    let width = usize::from(decimals) + 1;
    let digits = format!("0{:0width$}", steps as u64).into_bytes();
    let value =
        |digits: &[u8]| digits.iter().fold(0.0, |sum, digit| 10.0 * sum + f64::from(digit - b'0'));
    let (whole, mut slips) = (10_f64.powi(decimals.into()), Vec::new());
    for place in 0..digits.len() {
        for digit in (b'0'..=b'9').filter(|&digit| digit != digits[place]) {
            let mut changed = digits.clone();
            changed[place] = digit;
            let is_one_unit = (value(&changed) - steps).abs() == whole && decimals > 0;
            let (name, chance) = match [digits[place], digit] {
                [b'1', b'7'] => ("1 for 7", COMMON),
                [b'7', b'1'] => ("7 for 1", COMMON),
                [b'3', b'8'] => ("3 for 8", COMMON),
                [b'8', b'3'] => ("8 for 3", COMMON),
                _ if is_one_unit && unit == FOOT => ("a wrong foot", WRONG_DIGIT),
                _ if is_one_unit => ("a wrong whole unit", WRONG_DIGIT),
                _ => ("one wrong digit", WRONG_DIGIT),
            };
            slips.push((value(&changed), name, chance));
        }
        if place > 0 {
            let mut swapped = digits.clone();
            swapped.swap(place - 1, place);
            slips.push((value(&swapped), "two digits swapped", COMMON));
        }
    }
    for (factor, chance) in [(10.0, WRONG_DIGIT), (100.0, RARE), (1e3, RARE)] {
        let moved = [steps * factor, steps / factor].into_iter().filter(|own| own.fract() == 0.0);
        slips.extend(moved.map(|steps| (steps, "a misplaced decimal point", chance)));
    }
    for sense in [-1.0, 1.0] {
        // A carry changes two digits, and the number may have been converted from feet.
        slips.push((steps + sense * whole, "a wrong whole unit", RARE));
        let feet = [FOOT / unit].into_iter().chain((unit == 1.0).then_some(INCHES_IN_A_FOOT));
        slips.extend(
            feet.map(|foot| ((steps + sense * foot * whole).round(), "a wrong foot", RARE)),
        );
    }
    slips
}

fn eighths_slips(eighths: f64) -> Vec<(f64, &'static str, f64)> {
    let foot = EIGHTHS_IN_A_FOOT;
    let (feet, inches, rest) =
        ((eighths / foot).floor(), (eighths % foot / 8.0).floor(), eighths % 8.0);
    let mut slips = vec![(inches * foot + feet * 8.0 + rest, "feet and inches swapped", RARE)];
    for count in -9..=9_i32 {
        let chance = if count.abs() == 1 { COMMON } else { WRONG_DIGIT };
        slips.push((eighths + f64::from(count) * foot, "a wrong foot", chance));
    }
    let with_inches = |inches: f64, rest: f64| feet * foot + inches * 8.0 + rest;
    slips.extend((0..12).map(|own| (with_inches(own.into(), rest), "a wrong inch", WRONG_DIGIT)));
    slips
        .extend((0..8).map(|own| (with_inches(inches, own.into()), "a wrong eighth", WRONG_DIGIT)));
    if inches < 8.0 {
        let swapped = with_inches(rest.floor(), inches + rest.fract());
        slips.push((swapped, "inches and eighths swapped", COMMON));
    }
    slips.retain(|slip| slip.0 >= 0.0);
    slips
}

/// The chance that a typo which is no slip lands within a normal distribution of this deviation,
/// this far off. Its size is as likely in one decade as in another, over some 2.6 decades and
/// either way, which makes a density of 1 / (12 size).
pub(super) fn chance_of_no_slip(size: f64, deviation: f64) -> f64 {
    NO_SLIP * std::f64::consts::TAU.sqrt() * deviation / (12.0 * size.max(deviation))
}

/// The slip that best explains `given`, unless no slip does better than none. `miss` says how far
/// a value is from a fair one, which is known to within `deviation`. Also gives the slip's weight,
/// by which two coordinates of one point can be compared.
pub(crate) fn likeliest_slip(
    given: f64,
    digits: Digits,
    deviation: f64,
    miss: impl Fn(f64) -> f64,
) -> Option<(Slip, f64)> {
    let deviation = deviation.hypot(digits.rounding());
    let weigh =
        |slip: Slip| (slip, slip.chance * (-0.5 * (miss(slip.meant) / deviation).powi(2)).exp());
    let best = digits.slips(given).into_iter().map(weigh).max_by(|a, b| a.1.total_cmp(&b.1));
    best.filter(|best| best.1 > chance_of_no_slip(miss(given), deviation))
}
