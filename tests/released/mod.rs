//! What commit 348da06 offered still works, and what it stored still opens. The files in the folder
//! of that name are its own output, with the longest lists cut short. They never change.

mod binary;
mod interfaces;
mod stored;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released/348da06").join(name)
}

fn text(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

fn json(name: &str) -> Value {
    serde_json::from_str(&text(name)).unwrap()
}
