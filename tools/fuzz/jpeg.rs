//! No JPEG makes the short cut to its luma panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ismn::internals::jpeg_luma(bytes, &mut Vec::new());
});
