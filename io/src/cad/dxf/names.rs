//! Layer names that each release allows.

use crate::DxfVersion;

/// The layer of whatever has none.
pub(super) const DEFAULT_LAYER: &str = "0";

/// The name with `_` for each character that the release forbids, short enough for a suffix.
pub(super) fn layer(name: &str, version: DxfVersion) -> String {
    let (longest, is_allowed): (usize, fn(char) -> bool) = match version {
        DxfVersion::R12 => (26, |c| c.is_ascii_alphanumeric() || "$-_".contains(c)),
        DxfVersion::R2010 => (240, |c| !c.is_control() && !r#"<>/\":;?*|,=`^"#.contains(c)),
    };
    let letters = name.trim().chars().map(|letter| if is_allowed(letter) { letter } else { '_' });
    let mut allowed: String = letters.collect();
    allowed.truncate(allowed.floor_char_boundary(longest));
    if allowed.is_empty() { DEFAULT_LAYER.to_owned() } else { allowed }
}

/// Whether a layer is still called what [`layer`] made of `whole`, or has since been renamed.
pub(super) fn stands_for(name: &str, whole: &str) -> bool {
    [DxfVersion::R12, DxfVersion::R2010].into_iter().any(|version| {
        let stem = layer(whole, version).to_lowercase();
        let suffix = name.to_lowercase().strip_prefix(&stem).map(str::to_owned);
        suffix.is_some_and(|suffix| suffix.chars().all(|c| c == '-' || c.is_ascii_digit()))
    })
}
