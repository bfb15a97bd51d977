//! Any bytes give items on ascending lines.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for column in [None, Some("2"), Some("ismn")] {
        assert!(ismn::internals::list_lines(bytes, column).is_sorted_by(|a, b| a < b));
    }
});
