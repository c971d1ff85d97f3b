//! Signals that come while a command writes its files.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};

use hdrcam_model::Image;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::support::*;

/// So many outputs take long enough to be met half written.
const OUTPUTS: usize = 40;

fn bracket() -> Folder {
    let scene = Image::from_fn(640, 480, |x, y| [(x * y % 251) as f32 / 251.0; 3]);
    let folder = photograph(&scene, &[1.0]);
    fs::write(folder.path("0.exr"), "an earlier result").unwrap();
    folder
}

fn signalled_while_writing(folder: &Folder, mut hdrcam: Command, signal: i32) -> ExitStatus {
    hdrcam.args(["merge", "times.txt"]).args((0..OUTPUTS).map(|k| format!("-o{k}.exr")));
    let mut child = hdrcam.stdout(Stdio::null()).spawn().unwrap();
    while !folder.names().iter().any(|name| name.extension().is_some_and(|end| end == "tmp")) {
        assert_eq!(child.try_wait().unwrap(), None);
    }
    succeeds(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
    child.wait().unwrap()
}

#[test]
fn a_signal_leaves_the_folder_as_it_was() {
    let folder = bracket();
    let before = folder.names();
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        // The tests themselves may run under `nohup`.
        let mut hdrcam = folder.program("perl", "-e $SIG{HUP}='DEFAULT';exec@ARGV");
        hdrcam.arg(env!("CARGO_BIN_EXE_hdrcam"));
        assert_eq!(signalled_while_writing(&folder, hdrcam, signal).signal(), Some(signal));
        assert_eq!(folder.names(), before);
        assert_eq!(folder.read("0.exr"), b"an earlier result");
    }
}

#[test]
fn under_nohup_a_closed_terminal_stops_nothing() {
    let folder = bracket();
    let mut hdrcam = folder.program("nohup", "");
    hdrcam.arg(env!("CARGO_BIN_EXE_hdrcam"));
    assert!(signalled_while_writing(&folder, hdrcam, SIGHUP).success());
    assert_eq!(folder.names().len(), OUTPUTS + 2);
}
