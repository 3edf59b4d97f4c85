//! Names in files that state no encoding, or that allow only some characters.

use std::fmt::Write;

/// UTF-8 if it is valid, and otherwise the Western code page of Windows.
pub(super) fn decode(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
    }
}

/// The start of some offending bytes, fit to be shown in a message.
pub(super) fn quoted(bytes: &[u8]) -> String {
    let shown = decode(&bytes[..bytes.len().min(40)]).replace(char::is_control, "?");
    format!("`{}`", shown.trim())
}

/// The content without the mark that some editors put before UTF-8.
pub(super) fn without_byte_order_mark(content: &[u8]) -> &[u8] {
    content.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(content)
}

/// The lines of a file, whether they end in LF, CRLF or CR.
pub(super) fn lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let (line, after) = (!rest.is_empty()).then(|| rest.split_at(end))?;
        rest = after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or_default();
        Some(line)
    })
}

/// The number, from 1, of the line that holds the byte at `offset`.
pub(super) fn line_at(content: &[u8], offset: usize) -> usize {
    lines(&content[..content.len().min(offset + 1)]).count().max(1)
}

pub(super) fn is_printable_ascii(letter: char) -> bool {
    matches!(letter, ' '..='~')
}

/// The text with each character that is not allowed written as AutoCAD does: `é` as `\U+00E9`.
pub(super) fn escape(text: &str, is_allowed: impl Fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        if is_allowed(letter) && !text[at..].starts_with("\\U+") {
            escaped.push(letter);
            continue;
        }
        for unit in letter.encode_utf16(&mut [0; 2]) {
            write!(escaped, "\\U+{unit:04X}").ok();
        }
    }
    escaped
}

/// The reverse of [`escape`].
pub(super) fn unescape(text: &str) -> String {
    let mut parts = text.split("\\U+");
    let mut units: Vec<u16> = parts.next().unwrap_or_default().encode_utf16().collect();
    for part in parts {
        match part.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(unit) => units.extend([unit].into_iter().chain(part[4..].encode_utf16())),
            None => units.extend("\\U+".encode_utf16().chain(part.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn any_name_comes_back_from_ascii(name in r"(\\U\+00E9|\\U\+|\n|\PC){0,12}") {
            let escaped = escape(&name, is_printable_ascii);
            assert!(escaped.chars().all(is_printable_ascii));
            assert_eq!(unescape(&escaped), name);
        }
    }
}
