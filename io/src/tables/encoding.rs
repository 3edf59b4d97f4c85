//! The encoding of a text file.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};
use hullform_kernel::Notes;

use super::words::{fold, is_unspaced, meanings};
use crate::Error;

/// How many bytes are searched for known words.
const SEARCHED: usize = 40_000;

/// The text of a file in UTF-8, UTF-16 or a legacy code page, with or without a byte-order mark.
pub fn decode<'a>(content: &'a [u8], notes: &mut Notes) -> Result<Cow<'a, str>, Error> {
    let (encoding, is_guess) = encoding_of(content);
    if is_guess {
        notes.assumed(format!("the text is not UTF-8; read it as {}", encoding.name()));
    }
    let text = encoding.decode(content).0;
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Error::unsupported("this is neither text nor a workbook")
            .with_help("save the table as CSV or xlsx"));
    }
    Ok(text)
}

/// The encoding, and whether it is a guess at a legacy code page.
pub(super) fn encoding_of(content: &[u8]) -> (&'static Encoding, bool) {
    let zeros_from =
        |start| content.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    if let Some((encoding, _)) = Encoding::for_bom(content) {
        (encoding, false)
    } else if zeros_from(1) > content.len() / 4 {
        (UTF_16LE, false)
    } else if zeros_from(0) > content.len() / 4 {
        (UTF_16BE, false)
    } else if str::from_utf8(content).is_ok() {
        (UTF_8, false)
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(content, true);
        // A table has too few letters for the detector, but its words are known.
        let start = &content[..content.len().min(SEARCHED)];
        let known = |encoding: &&'static Encoding| known_words(&encoding.decode(start).0);
        let guess = detector.guess(None, Utf8Detection::Deny);
        let choices = [SHIFT_JIS, BIG5, GBK, WINDOWS_1251, WINDOWS_1252, guess];
        (choices.into_iter().max_by_key(known).unwrap_or(guess), true)
    }
}

/// How many of a text's words, or pairs of Chinese letters, are known and are not plain ASCII.
fn known_words(text: &str) -> usize {
    let is_known = |word: &str| !meanings(&fold(word)).is_empty();
    let words = text.split(|sign: char| !sign.is_alphabetic()).filter(|word| !word.is_ascii());
    let count = |word: &str| {
        let letters: Vec<char> = word.chars().collect();
        let pairs = letters
            .windows(2)
            .filter(|pair| is_unspaced(pair[0]) && is_known(&String::from_iter(*pair)));
        pairs.count().max(usize::from(letters.len() > 1 && is_known(word)))
    };
    words.map(count).sum()
}

/// The text as the bytes of a file.
pub(super) fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    match encoding {
        _ if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.encode(text).0.into_owned(),
    }
}
