//! The slips that people make in copying numbers.

const FOOT: f64 = 0.3048;

/// The most decimals that any value is written with, unless they are too many to have been typed.
pub(super) fn decimals(values: impl Iterator<Item = f64>) -> Option<usize> {
    let needed = |value: f64| {
        (0..=6).find(|&decimals| {
            let shifted = value * 10_f64.powi(decimals);
            (shifted - shifted.round()).abs() < 1e-6
        })
    };
    values.map(needed).try_fold(0, |most, needed| Some(most.max(needed? as usize)))
}

/// Each value that one slip would have turned into `given`, with the slip.
pub(super) fn candidates(given: f64, decimals: usize) -> Vec<(f64, &'static str)> {
    let text = format!("{:.decimals$}", given.abs()).into_bytes();
    let value = |digits: Vec<u8>| {
        Some(String::from_utf8(digits).ok()?.parse::<f64>().ok()?.copysign(given))
    };
    let places: Vec<usize> =
        (0..text.len()).filter(|&place| text[place].is_ascii_digit()).collect();
    let mut found = Vec::new();
    for &place in &places {
        let (meant, slip) = match text[place] {
            b'1' => (b'7', "1 for 7"),
            b'7' => (b'1', "7 for 1"),
            b'3' => (b'8', "3 for 8"),
            b'8' => (b'3', "8 for 3"),
            _ => continue,
        };
        let mut digits = text.clone();
        digits[place] = meant;
        found.extend(value(digits).map(|value| (value, slip)));
    }
    for pair in places.windows(2) {
        let mut digits = text.clone();
        digits.swap(pair[0], pair[1]);
        found.extend(value(digits).map(|value| (value, "two digits swapped")));
    }
    let rounded = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value);
    for (step, slip) in
        [(1.0, "a wrong whole unit"), (FOOT, "a wrong foot"), (12.0, "a wrong foot")]
    {
        found.extend([given + step, given - step].map(|value| (rounded(value), slip)));
    }
    let shifted = [1e-3, 1e-2, 0.1, 10.0, 100.0, 1e3]
        .map(|factor| (rounded(given * factor), "a misplaced decimal point"));
    found.extend(shifted.into_iter().chain([(-given, "a wrong sign")]));
    found
}
