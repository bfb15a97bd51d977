//! Any text either fails with a message or gives a number whose forms parse back.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<ismn::Ismn>() {
        Ok(ismn) => {
            assert_eq!([ismn.to_string().parse(), ismn.legacy().parse()], [Ok(ismn), Ok(ismn)])
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
