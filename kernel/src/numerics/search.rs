//! Roots and minima of a function of one variable inside a bracket.

/// A root of `f` between two `(argument, value)` pairs whose values differ in sign.
///
/// Anderson and Björck's false position. It stops once `|f| <= close_enough`, or the bracket is as
/// narrow as floating point allows. The argument returned is the last that `f` was called with.
pub(crate) fn root_between(
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut at_a): (f64, f64),
    (mut b, mut at_b): (f64, f64),
    close_enough: f64,
) -> f64 {
    for step in 0..200 {
        let secant = (a * at_b - b * at_a) / (at_b - at_a);
        // Bisecting now and then bounds the work on a function that is flat at one end.
        let is_usable = secant >= a.min(b) && secant <= a.max(b) && (step < 6 || step % 2 == 1);
        let x = if is_usable { secant } else { a.midpoint(b) };
        let value = f(x);
        if value.abs() <= close_enough || (b - a).abs() <= 4.0 * f64::EPSILON * x.abs() {
            return x;
        }
        if (value < 0.0) == (at_b < 0.0) {
            let shrink = 1.0 - value / at_b;
            at_a *= if shrink > 0.0 { shrink } else { 0.5 };
        } else {
            (a, at_a) = (b, at_b);
        }
        (b, at_b) = (x, value);
    }
    b
}

/// The `(argument, value)` of a minimum of `f` on `low..=high`, by `steps` golden sections.
pub(crate) fn minimum_between(
    mut f: impl FnMut(f64) -> f64,
    mut low: f64,
    mut high: f64,
    steps: usize,
) -> (f64, f64) {
    const SHORT: f64 = 0.381_966_011_250_105_1;
    let mut sample = |x: f64| (x, f(x));
    let mut left = sample(low + SHORT * (high - low));
    let mut right = sample(high - SHORT * (high - low));
    for _ in 0..steps {
        if left.1 < right.1 {
            (high, right) = (right.0, left);
            left = sample(low + SHORT * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = sample(high - SHORT * (high - low));
        }
    }
    if left.1 < right.1 { left } else { right }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_root_beside_a_flat_stretch() {
        let f = |x: f64| (x - 0.9).max(0.0).powi(3) - 1e-12;
        let root = root_between(f, (0.0, f(0.0)), (1.0, f(1.0)), 0.0);
        assert!((root - 0.9001).abs() < 1e-12);
    }

    #[test]
    fn finds_the_bottom_of_a_cosine() {
        let (x, value) = minimum_between(f64::cos, 1.0, 5.0, 40);
        assert!((x - std::f64::consts::PI).abs() < 1e-6 && (value + 1.0).abs() < 1e-12);
    }
}
