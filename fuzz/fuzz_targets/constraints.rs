//! Runs [`hdrcam_fuzz::constraints`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::constraints(data);
});
