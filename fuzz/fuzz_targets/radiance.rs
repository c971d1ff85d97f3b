//! Runs [`hdrcam_fuzz::radiance`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::radiance(data);
});
