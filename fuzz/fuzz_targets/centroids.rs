//! Runs [`hdrcam_fuzz::centroids`].

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    hdrcam_fuzz::centroids(data);
});
