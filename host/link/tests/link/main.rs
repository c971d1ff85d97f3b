//! The link against a mock camera that can be made to fail. One binary, so that it links once.

mod assembling;
mod commands;
mod features;
mod mock;
mod recording;
mod settings;
mod streaming;

use std::fmt::Debug;

use hdrcam_link::LinkError;

/// Checks that `result` is an error whose message and hint hold `words`.
#[track_caller]
fn assert_says<T>(result: Result<T, impl Into<LinkError> + Debug>, words: &[&str]) {
    let error: LinkError = result.map(drop).expect_err("it succeeded").into();
    let said = format!("{error}\n{}", error.hint().unwrap_or_default());
    assert!(words.iter().all(|word| said.contains(word)), "{said}");
}
