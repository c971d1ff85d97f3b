//! Board inspection.

mod commands;
mod real;
mod report;

use std::fs;

use serde_json::Value;

use crate::support::Folder;

/// Small frames keep the tests quick.
const SMALL: &str = "--resolution 9 --sensor 640x440";
const SCAN: &str = "inspect scan boards --parts parts.csv -o out";

/// A folder with a simulation in it.
fn simulated(flags: &str) -> Folder {
    let folder = Folder::new();
    folder.json(&format!("inspect simulate -o . {SMALL} {flags}"));
    folder
}

fn stored(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

fn edit(folder: &Folder, name: &str, change: impl FnOnce(String) -> String) {
    fs::write(folder.path(name), change(String::from_utf8(folder.read(name)).unwrap())).unwrap();
}
