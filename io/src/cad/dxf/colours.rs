//! AutoCAD's numbered colours.

use hullform_kernel::model::Colour;

/// White on a dark screen and black on paper: the colour of whatever has none.
pub(super) const FOREGROUND: u8 = 7;

const NAMED: [[u8; 3]; 9] = [
    [255, 0, 0],
    [255, 255, 0],
    [0, 255, 0],
    [0, 255, 255],
    [0, 0, 255],
    [255, 0, 255],
    [0, 0, 0],
    [128, 128, 128],
    [192, 192, 192],
];

pub(super) fn numbered(number: u8) -> Colour {
    let [red, green, blue] = match number {
        0 => [0; 3],
        1..=9 => NAMED[usize::from(number) - 1],
        250.. => [[51, 91, 132, 173, 214, 255][usize::from(number) - 250]; 3],
        // 24 hues, each in five shades, each of those full and pale.
        _ => {
            let sixths = f64::from(number / 10 - 1) / 4.0;
            let value = [255.0, 204.0, 153.0, 127.0, 76.0][usize::from(number % 10 / 2)];
            let saturation = if number % 2 == 1 { 0.5 } else { 1.0 };
            [5.0, 3.0, 1.0].map(|offset: f64| {
                let phase = (offset + sixths) % 6.0;
                (value * (1.0 - saturation * phase.min(4.0 - phase).clamp(0.0, 1.0))) as u8
            })
        }
    };
    Colour(red, green, blue)
}

pub(super) fn nearest_number(Colour(red, green, blue): Colour) -> u8 {
    let distance = |&number: &u8| {
        let Colour(r, g, b) = numbered(number);
        [(red, r), (green, g), (blue, b)]
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .iter()
            .sum::<u32>()
    };
    (1..=255).min_by_key(distance).unwrap_or(FOREGROUND)
}

pub(super) fn packed(Colour(red, green, blue): Colour) -> i32 {
    i32::from_be_bytes([0, red, green, blue])
}

pub(super) fn unpacked(value: i64) -> Colour {
    let [.., red, green, blue] = value.to_be_bytes();
    Colour(red, green, blue)
}
