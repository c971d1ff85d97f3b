//! Driving headless Chromium.
