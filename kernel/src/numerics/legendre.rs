use std::f64::consts::PI;

/// The nodes and weights of the Gauss-Legendre rule of `count` points on 0..1, in rising order.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let (mut previous, mut value) = (0.0, 1.0);
        for k in (0..count).map(|k| k as f64) {
            (previous, value) = (value, ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0));
        }
        (value, n * (x * value - previous) / (x * x - 1.0))
    };
    let node = |index: usize| {
        let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        // Newton's method doubles the three digits of that estimate at each step.
        for _ in 0..5 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        ((x + 1.0) / 2.0, ((1.0 - x * x) * value_and_slope(x).1.powi(2)).recip())
    };
    (0..count).map(node).collect()
}

#[test]
fn polynomials_below_twice_the_count_are_exact() {
    for count in 1..20 {
        let power = 2 * count as i32 - 1;
        let sum: f64 = gauss_legendre(count).iter().map(|(x, weight)| weight * x.powi(power)).sum();
        assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-13, "{count} points give {sum}");
    }
}
