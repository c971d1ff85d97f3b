//! Runs [`hdrcam_fuzz::commands`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| _ = hdrcam_fuzz::commands(data));
