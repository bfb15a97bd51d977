//! No TIFF makes the code that unpacks it panic. The fuzzer stops even at a panic that is caught.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if (bytes.starts_with(b"II") || bytes.starts_with(b"MM"))
        && let Ok(document) = ismn::Document::from_bytes(bytes.to_vec())
    {
        ismn::internals::with_pixels(&document, |_| ()).ok();
    }
});
