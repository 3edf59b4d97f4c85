//! Words and the names of files, made safe for HTML.

use std::path::Path;

pub(super) fn link(file: &Path) -> String {
    let parts = file.iter().map(|part| percent_encoded(part.as_encoded_bytes()));
    let address = parts.collect::<Vec<_>>().join("/");
    format!("<a href=\"{address}\">{}</a>", escaped(&file.to_string_lossy()))
}

/// Escaped words, with those between a pair of backquotes set as code.
pub(super) fn with_code(words: &str) -> String {
    if words.matches('`').count() % 2 == 1 {
        return escaped(words);
    }
    let part = |(place, part): (usize, &str)| match place % 2 {
        0 => unbroken(part),
        _ => format!("<code>{}</code>", escaped(part)),
    };
    words.split('`').enumerate().map(part).collect()
}

/// Escaped words, in which no line can end between inches and their fraction, as in `9 3/16"`.
pub(super) fn unbroken(words: &str) -> String {
    let mut text = String::new();
    for word in words.split_inclusive(' ') {
        let is_fraction =
            word.starts_with(char::is_numeric) && word.contains('/') && word.contains('"');
        if is_fraction && text.pop().is_some() {
            text.push('\u{a0}');
        }
        text += word;
    }
    escaped(&text)
}

pub(super) fn escaped(words: &str) -> String {
    let words = words.replace(char::is_control, " ").replace('&', "&amp;");
    words.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A file's name as part of an address, in which it can be neither a scheme nor a query.
fn percent_encoded(name: &[u8]) -> String {
    let encoded = |&byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' | b'.' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    name.iter().map(encoded).collect()
}
