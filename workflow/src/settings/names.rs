//! Clear names for the settings whose first name means something else in another step.

/// The module that declares the setting, its first name, which is still taken, and its clear one.
const CLEAR_NAMES: [(&str, &str, &str); 6] = [
    ("steps::sections", "stations", "mid-stations"),
    ("templates::datums", "stations", "mid-stations"),
    ("steps::lines", "stations", "station-spaces"),
    ("steps::lines", "sheet", "paper"),
    ("steps::fair", "table", "corrected"),
    ("steps::integrate", "tolerance", "max-error"),
];

pub(super) fn clear_name(module: &str, name: &str) -> Option<&'static str> {
    let found = CLEAR_NAMES.iter().find(|(own, first, _)| *first == name && module.ends_with(own));
    found.map(|&(.., clear)| clear)
}
