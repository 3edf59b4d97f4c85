//! Strings, which are ASCII with escapes for everything else.

use crate::cad::text;

/// The text between quotes.
pub(super) fn encode(name: &str) -> String {
    let letter = |letter: char| match letter {
        '\'' | '\\' => format!("{letter}{letter}"),
        ' '..='~' => letter.to_string(),
        '\0'..='\u{FFFF}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    };
    format!("'{}'", name.chars().map(letter).collect::<String>())
}

/// The text of what stood between quotes. A long string may have been wrapped over lines.
pub(super) fn decode(raw: &[u8]) -> String {
    let text = text::decode(raw).replace(['\r', '\n'], "").replace("''", "'");
    let (mut decoded, mut rest) = (String::new(), text.as_str());
    while let Some((before, after)) = rest.split_once('\\') {
        let (letters, following) = escaped(after).unwrap_or(("\\".to_owned(), after));
        decoded.extend([before, &letters]);
        rest = following;
    }
    decoded + rest
}

/// The letters for which an escape stands, and what follows it.
fn escaped(after_backslash: &str) -> Option<(String, &str)> {
    let numbers = |digits: &str, width: usize| -> Option<Vec<u32>> {
        let number = |chunk| u32::from_str_radix(str::from_utf8(chunk).ok()?, 16).ok();
        digits.as_bytes().chunks(width).map(number).collect()
    };
    let (kind, rest) = after_backslash.split_once('\\')?;
    let (units, rest) = match kind {
        "" => (vec!['\\'.into()], rest),
        "S" => (vec![u32::from(*rest.as_bytes().first()?) + 128], rest.get(1..)?),
        "X" => (numbers(rest.get(..2)?, 2)?, &rest[2..]),
        "X2" | "X4" => {
            let (digits, rest) = rest.split_at(rest.find('\\')?);
            (numbers(digits, if kind == "X2" { 4 } else { 8 })?, rest.strip_prefix("\\X0\\")?)
        }
        _ => return None,
    };
    let letters = match kind {
        "X2" => {
            String::from_utf16_lossy(&units.iter().map(|&unit| unit as u16).collect::<Vec<_>>())
        }
        _ => units.into_iter().filter_map(char::from_u32).collect(),
    };
    Some((letters, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_kind_of_escape() {
        assert_eq!(decode(br"\X\E9 \S\i \X2\00E900E8\X0\ it''s C:\hull"), r"é é éè it's C:\hull");
    }

    proptest::proptest! {
        #[test]
        fn any_name_comes_back(name in r"('|\\|\n|\\X2\\|\PC){0,12}") {
            let quoted = encode(&name);
            assert!(quoted.chars().all(text::is_printable_ascii));
            assert_eq!(decode(&quoted.as_bytes()[1..quoted.len() - 1]), name);
        }
    }
}
