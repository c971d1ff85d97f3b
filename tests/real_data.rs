//! Finds the real images, which are not part of the repository.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, thread};

/// `folder` in the real data beside the checkout. If there is none, a test that asks says so, or
/// fails where `HDRCAM_REQUIRE_DATA` is set.
pub fn real_data(folder: &str) -> Option<PathBuf> {
    // Each crate that uses this is two folders into the checkout.
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    if data.is_dir() {
        let found = data.join(folder).canonicalize();
        return Some(found.unwrap_or_else(|error| panic!("the real data lacks {folder}: {error}")));
    }
    assert!(env::var_os("HDRCAM_REQUIRE_DATA").is_none(), "there is no ../shared/data");
    // The test harness would hide what a passing test prints with a macro.
    let test = thread::current().name().unwrap_or("a test").to_owned();
    writeln!(io::stderr(), "{test} goes without real data: there is no ../shared/data").ok();
    None
}
