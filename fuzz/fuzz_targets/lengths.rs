#![no_main]

use hullform_kernel::Unit;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for &unit in Unit::ALL {
        if let Ok(length) = hullform_io::parse_length(text, unit) {
            assert!(length.is_finite());
        }
    }
});
