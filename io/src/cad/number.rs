//! Numbers to and from bytes, without allocating.

/// A finite number. Fortran's `1.5D3` is taken as `1.5E3`.
pub(super) fn parse_real(text: &[u8]) -> Option<f64> {
    leading_real(text).filter(|&(_, length)| length == text.len()).map(|(value, _)| value)
}

/// The finite number that the text begins with, and how many bytes it takes.
#[inline]
pub(super) fn leading_real(text: &[u8]) -> Option<(f64, usize)> {
    let (value, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    let found = match &text[length..] {
        [b'D' | b'd', b'0', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => {
            (value, length + 2)
        }
        [b'D' | b'd', ..] => {
            let (mut buffer, copied) = ([0; 64], text.len().min(64));
            buffer[..copied].copy_from_slice(&text[..copied]);
            *buffer.get_mut(length)? = b'E';
            fast_float2::parse_partial(&buffer[..copied]).ok()?
        }
        _ => (value, length),
    };
    found.0.is_finite().then_some(found)
}

/// The value as a count or an index, if it is a whole number that can be one.
pub(super) fn whole(value: f64) -> Option<usize> {
    (value >= 0.0 && value <= f64::from(u32::MAX) && value.fract() == 0.0).then_some(value as usize)
}

/// Appends the shortest text that reads back as `value`, with the decimal point and the capital
/// `E` that IGES and STEP require.
pub(super) fn push_real(out: &mut Vec<u8>, value: f64) {
    let mut buffer = ryu::Buffer::new();
    // Adding zero turns a negative zero into a plain one.
    let text = buffer.format(value + 0.0).as_bytes();
    let tail = text.len().saturating_sub(5);
    let Some(at) = text[tail..].iter().position(|&byte| byte == b'e') else {
        return out.extend_from_slice(text);
    };
    let (digits, exponent) = (&text[..tail + at], &text[tail + at + 1..]);
    out.extend_from_slice(digits);
    out.extend_from_slice(if digits.contains(&b'.') { b"E" } else { b".0E" });
    out.extend_from_slice(exponent);
}

/// Appends a line of a keyword and its numbers, parted by spaces.
pub(super) fn push_line(out: &mut Vec<u8>, keyword: &str, values: impl IntoIterator<Item = f64>) {
    out.extend_from_slice(keyword.as_bytes());
    for value in values {
        out.push(b' ');
        push_real(out, value);
    }
    out.push(b'\n');
}

/// Appends a whole number, right-aligned in `width` columns.
pub(super) fn push_integer(out: &mut Vec<u8>, value: i64, width: usize) {
    let (mut buffer, mut start, mut rest) = ([b' '; 20], 20, value.unsigned_abs());
    while rest > 0 || start == buffer.len() {
        start -= 1;
        buffer[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if value < 0 {
        start -= 1;
        buffer[start] = b'-';
    }
    out.extend_from_slice(&buffer[start.min(buffer.len() - width)..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_as_old_programs_write_them() {
        let cases = [("98D0", 98.0), (".01D0", 0.01), ("1.E8", 1e8), ("-0.000000e+000", 0.0)];
        for (text, value) in cases.into_iter().chain([("+1.5d-003", 0.0015), ("7", 7.0)]) {
            assert_eq!(parse_real(text.as_bytes()), Some(value), "{text}");
        }
        for text in ["NaN", "inf", "1e999", "1.2.3", "D0", ""] {
            assert_eq!(parse_real(text.as_bytes()), None, "{text}");
        }
    }

    proptest::proptest! {
        #[test]
        fn a_written_number_has_a_point_and_reads_back(value in proptest::num::f64::NORMAL) {
            let mut text = Vec::new();
            push_real(&mut text, value);
            assert!(text.contains(&b'.') && !text.contains(&b'e'));
            assert_eq!(parse_real(&text), Some(value));
        }
    }
}
