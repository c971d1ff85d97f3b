//! Runs [`hdrcam_fuzz::images`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::images(data);
});
