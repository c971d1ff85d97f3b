//! Signals that come while a command writes its files.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};

use hdrcam_model::Image;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGSTOP, SIGTERM};

use crate::limit::Limit;
use crate::support::*;

/// So many outputs take long enough to be met half written.
const OUTPUTS: usize = 40;
/// On a busy machine the signal can still come too late. Such a run shows nothing, and is repeated.
const TRIES: usize = 10;
const EARLIER: &[u8] = b"an earlier result";

fn bracket() -> Folder {
    let scene = Image::from_fn(640, 480, |x, y| [(x * y % 251) as f32 / 251.0; 3]);
    let folder = photograph(&scene, &[1.0]);
    fs::write(folder.path("0.exr"), EARLIER).unwrap();
    folder
}

/// Merges under `wrapper`, a program and its arguments, and gives the folder, its names before,
/// and the end of a run whose `signal` was sent before its first file was in place.
fn signalled_while_writing(wrapper: [&str; 2], signal: i32) -> (Folder, Vec<PathBuf>, ExitStatus) {
    let attempt = |_| {
        let folder = bracket();
        let (before, mut hdrcam) = (folder.names(), folder.program(wrapper[0], wrapper[1]));
        hdrcam.args([env!("CARGO_BIN_EXE_hdrcam"), "merge", "times.txt"]);
        hdrcam.args((0..OUTPUTS).map(|k| format!("-o{k}.exr")));
        let mut child = hdrcam.stdout(Stdio::null()).spawn().unwrap();
        let _limit = Limit::on(&child);
        let staged = || {
            folder
                .names()
                .iter()
                .filter(|name| name.extension().is_some_and(|end| end == "tmp"))
                .count()
        };
        while staged() == 0 {
            if let Some(status) = child.try_wait().unwrap() {
                assert!(status.success());
                return None;
            }
        }
        // While it is stopped, how far it has come can be seen at leisure.
        let send = |signal| {
            succeeds(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]))
        };
        send(SIGSTOP);
        let is_in_time = (1..OUTPUTS / 2).contains(&staged()) && folder.read("0.exr") == EARLIER;
        send(signal);
        send(SIGCONT);
        let status = child.wait().unwrap();
        is_in_time.then_some((folder, before, status))
    };
    (0..TRIES).find_map(attempt).expect("no run was met half written")
}

#[test]
fn a_signal_leaves_the_folder_as_it_was() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        // The tests themselves may run under `nohup`.
        let wrapper = ["perl", "-e $SIG{HUP}='DEFAULT';exec@ARGV"];
        let (folder, before, status) = signalled_while_writing(wrapper, signal);
        assert_eq!(status.signal(), Some(signal));
        assert_eq!(folder.names(), before);
        assert_eq!(folder.read("0.exr"), EARLIER);
    }
}

#[test]
fn under_nohup_a_closed_terminal_stops_nothing() {
    let (folder, _, status) = signalled_while_writing(["nohup", ""], SIGHUP);
    assert!(status.success());
    assert_eq!(folder.names().len(), OUTPUTS + 2);
}
