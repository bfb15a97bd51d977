//! Any bytes give rows on ascending lines, and an order only quantities within the limit.
#![no_main]

use ismn::internals::{list_lines, order_quantities};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for column in [None, Some("2")] {
        assert!(list_lines(bytes, column).is_sorted_by(|a, b| a < b));
        assert!(order_quantities(bytes, column).iter().all(|count| (1..=9999).contains(count)));
    }
});
