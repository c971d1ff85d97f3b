//! What pages say of a recording.

use std::fs;

use serde_json::{Value, json};

use super::camera_page::Bench;
use super::live::{STILL, status_when, watching};
use super::server::Server;
use super::{text_of, wait_for_words};
use crate::browser::Turn;
use crate::camera_support::Rig;
use crate::recordings::has_namespaces;

#[test]
fn a_recording_shows_on_every_tab_and_its_failure_is_told_on_return() {
    let Bench { server, sim, browser, folder: _folder } = Bench::open(STILL, "");
    browser.click("#container [value=y4m]");
    browser.click("#record");
    let first = browser.open_tab(&format!("{}/#bracket", server.url));
    wait_for_words(&browser, "recording", "Recording recording-001.y4m");
    browser.open("about:blank");
    browser.switch_to(&first);
    wait_for_words(&browser, "record", "Stop");
    browser.open("about:blank");

    status_when(&server, "", |status| status["recording"].as_u64() > Some(3));
    drop(sim);
    status_when(&server, "", |status| status["recording"].is_null());
    browser.open(&format!("{}/#bracket", server.url));
    let said = wait_for_words(&browser, "notices", "The recording to recording-001.y4m failed");
    assert!(said.contains("stopped answering") && said.contains("are in recording-001"), "{said}");
    assert_eq!(browser.run(&text_of("recording")), "");
    browser.reload();
    wait_for_words(&browser, "notices", "failed");
}

#[test]
fn a_full_disk_is_named_and_nothing_is_called_recorded() {
    if !has_namespaces() {
        return;
    }
    let (browser, rig) = (Turn::take(), Rig::start("--engine model --size 160x120 --noise 30"));
    fs::create_dir(rig.folder.path("disk")).unwrap();
    let script = "mount -t tmpfs -o size=16k tmpfs disk && exec \"$0\" \"$@\"";
    let mut command = rig.folder.program("unshare", "-rm sh -c");
    command.args([script, env!("CARGO_BIN_EXE_hdrcam"), "view", "--out", "disk"]);
    let server = Server::start(command.args(["--camera", &rig.udp]));
    server.post("live/record", json!("mp4")).unwrap();
    status_when(&server, "", |status| status["recording"].as_u64().is_none_or(|made| made > 60));
    server.post("live/record", Value::Null).unwrap();

    browser.open(&server.url);
    wait_for_words(&browser, "notices", "No space left on device");
    assert!(wait_for_words(&browser, "recorded", "No space left").starts_with("Failed"));
}

#[test]
fn a_recording_that_fails_at_ctrl_c_fails_the_viewer() {
    let rig = Rig::start(STILL);
    let server = watching(&rig);
    server.post("live/record", json!("y4m")).unwrap();
    status_when(&server, "", |status| status["recording"].as_u64() > Some(0));
    // Its name is taken, so it cannot be put in place.
    fs::create_dir_all(rig.folder.path("recording-001.y4m/taken")).unwrap();
    assert_eq!(server.exit_code_at_ctrl_c(), Some(1));
}
