//! Runs [`hdrcam_fuzz::stream`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::stream(data);
});
