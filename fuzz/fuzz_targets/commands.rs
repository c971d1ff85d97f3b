//! Runs [`hdrcam_fuzz::commands`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::commands(data);
});
