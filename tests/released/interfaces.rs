//! Flags, ports and registers may be added to, and not changed.

use std::fs;

use super::{path, text};
use crate::support::{Folder, succeeds};

fn generated(target: &str) -> Folder {
    let folder = Folder::new();
    folder.json(&format!("generate {target} --out ."));
    folder
}

/// Each item that `pick` finds in a line of the released `file` must be in today's too.
#[track_caller]
fn assert_kept(folder: &Folder, file: &str, least: usize, pick: fn(&str) -> Option<String>) {
    let items = |text: String| text.lines().filter_map(pick).collect::<Vec<_>>();
    let (released, now) =
        (items(text(file)), items(fs::read_to_string(folder.path(file)).unwrap()));
    assert!(released.len() >= least, "{file} has only {}", released.len());
    let lost: Vec<_> = released.iter().filter(|item| !now.contains(item)).collect();
    assert!(lost.is_empty(), "{file} has lost {lost:#?}");
}

fn definition(line: &str) -> Option<String> {
    line.starts_with("#define").then(|| line.to_owned())
}

/// A row of a table, less its last cell, which is prose.
fn row(line: &str) -> Option<String> {
    let cells = line.strip_prefix("| ")?.strip_suffix(" |")?;
    Some(cells.rsplit_once(" | ")?.0.to_owned())
}

#[test]
fn every_command_keeps_its_flags() {
    let (folder, listed) = (Folder::new(), text("flags.txt"));
    assert_eq!(listed.lines().count(), 26);
    for (command, flags) in listed.lines().map(|line| line.split_once(':').unwrap()) {
        let (help, _) = succeeds(&mut folder.hdrcam(&format!("{command} --help")));
        let starts = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
        let offered: Vec<_> =
            starts.flat_map(|line| line.split([' ', ',', '[', '.']).take(3)).collect();
        for flag in flags.split_whitespace() {
            assert!(offered.contains(&flag), "{command} has lost {flag}");
        }
    }
}

#[test]
fn the_core_keeps_its_registers_and_its_ports() {
    let folder = generated("core");
    assert_kept(&folder, "hdrcam_core.h", 50, definition);
    // Verilator fails on a port that is missing, added or of another width.
    let mut lint = folder.program("verilator", "--lint-only hdrcam_core.v");
    assert_eq!(succeeds(lint.arg(path("hdrcam_core_example.v"))).1, "");
}

#[test]
fn the_camera_keeps_its_registers_and_its_ports() {
    let folder = generated("camera");
    assert_kept(&folder, "hdrcam_camera.h", 150, definition);
    assert_kept(&folder, "hdrcam_camera_registers.md", 90, row);
    let page = fs::read_to_string(folder.path("hdrcam_camera.md")).unwrap();
    let ports = |page: &str| -> Vec<_> {
        let rows = page.lines().filter(|line| line.contains("| in |") || line.contains("| out |"));
        rows.map(|line| line.split(" | ").take(3).collect::<Vec<_>>().join(" ")).collect()
    };
    let released = ports(&text("hdrcam_camera_ports.md"));
    assert!(released.len() > 30);
    assert_eq!(ports(&page), released);
}
