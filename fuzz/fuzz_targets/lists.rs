//! Runs [`hdrcam_fuzz::lists`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::lists(data);
});
