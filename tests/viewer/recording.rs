//! What pages say of a recording.

use super::camera_page::Bench;
use super::live::{STILL, status_when};
use super::{text_of, wait_for_words};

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
    assert!(said.contains("stopped answering"), "{said}");
    assert_eq!(browser.run(&text_of("recording")), "");
    browser.reload();
    wait_for_words(&browser, "notices", "failed");
}
