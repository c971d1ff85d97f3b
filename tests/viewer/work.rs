//! The server owns the work on a bracket, whatever becomes of a page.

use std::fs;
use std::ops::Range;

use hdrcam_algorithms::exposure_picture;
use hdrcam_model::{Exposure, Recipe, Srgb8};
use hdrcam_sim::scene::moving_bracket;
use serde_json::json;

use super::bracket::run_in_a_shell;
use super::server::signal;
use super::studio::{Studio, frames};
use super::{ENTER, ESCAPE, TAB, retype, text_of, wait_for_values, wait_for_words};
use crate::support::{Folder, picture};

/// A mask's colours for the shortest and the longest exposure.
const BLUE: [u8; 3] = [0, 0, 255];
const GREEN: [u8; 3] = [0, 255, 0];

/// Checks that the `command` of an export makes the same picture again, and gives that.
#[track_caller]
fn assert_repeats(folder: &Folder, command: &str) -> Srgb8 {
    let result = folder.path(command.rsplit(' ').next().unwrap());
    let exported = picture(&result);
    fs::remove_file(&result).unwrap();
    run_in_a_shell(folder, command);
    assert!(picture(&result) == exported, "{command}");
    exported
}

#[test]
fn strokes_painted_while_a_pane_works_survive_a_reload() {
    let studio = Studio::open();
    let browser = &studio.browser;
    browser.hold_requests(Some("*/tile/*"));
    browser.click("#left .source [value=density]");
    browser.wait_for("document.querySelector('#left[aria-busy=true]')");
    for across in [0.25, 0.5, 0.75] {
        studio.paint(0, across);
    }
    browser.reload();
    wait_for_words(browser, "strokes", "3 strokes, unsaved");
    browser.hold_requests(None);
}

#[test]
fn what_a_stalled_viewer_has_not_answered_outlives_the_page_and_is_done_once() {
    let studio = Studio::open();
    let (browser, viewer) = (&studio.browser, studio.server.process.id());
    signal(viewer, "STOP");
    for (k, across) in [(0, 0.25), (2, 0.5), (0, 0.75)] {
        studio.paint(k, across);
    }
    browser.click("#left .operator [value=guided]");
    browser.open("about:blank");
    signal(viewer, "CONT");

    browser.open(&studio.server.url);
    wait_for_words(browser, "strokes", "3 strokes, unsaved");
    wait_for_values(browser, "#left .operator", &["guided"]);
    studio.export();
    let mask = picture(&studio.folder.path("retouched-001-mask.png"));
    assert_eq!([24, 48, 72].map(|x| mask.at(x, 32)), [BLUE, GREEN, BLUE]);
    assert_eq!(browser.run(&text_of("strokes")), "3 strokes");
}

#[test]
fn opening_files_in_a_second_tab_asks_and_rescues_the_first_tab_s_strokes() {
    let (studio, other) = (Studio::open(), Folder::with_rgb(&frames(80)));
    let browser = &studio.browser;
    let first = browser.open_tab(&studio.server.url);
    studio.wait_for_picture();
    let second = browser.open_tab("about:blank");
    browser.switch_to(&first);
    studio.paint(2, 0.5);
    wait_for_words(browser, "strokes", "1 stroke, unsaved");

    browser.switch_to(&second);
    browser.drop_paths(&other.names());
    assert!(browser.answer(false).contains("not exported"));
    assert_eq!(studio.server.json("bracket")["size"], json!([96, 64]));
    browser.drop_paths(&other.names());
    browser.answer(true);
    for tab in [second, first] {
        browser.switch_to(&tab);
        wait_for_words(browser, "notices", "--mask unsaved-001-mask.png");
        wait_for_words(browser, "subject", "80×64");
        wait_for_words(browser, "strokes", "0 strokes");
    }
    assert_eq!(picture(&studio.folder.path("unsaved-001-mask.png")).at(48, 32), GREEN);
}

#[test]
fn an_old_tab_reloads_for_a_new_viewer_and_cannot_touch_its_bracket() {
    let studio = Studio::open();
    // Until this is lifted, the page cannot learn of the restart.
    studio.browser.hold_requests(Some("*/api/state*"));
    studio.browser.run("(window.isOld = true)");
    let old = studio.server.json("bracket")["id"].take();
    let studio = studio.restart_on(Folder::with_rgb(&frames(80)));
    let (browser, before) = (&studio.browser, studio.folder.names());
    let stroke = json!({"begin": {"exposure": 0, "radius": 5, "points": [[9, 9]]}});
    let order = json!({"side": "left", "source": "none", "operator": "guided", "key": 0.2, "format": "png"});
    for (path, body) in [("edit", stroke), ("export", order), ("reference", json!(0))] {
        let path = format!("bracket/{path}?bracket={}", old.as_str().unwrap());
        assert!(studio.server.post(&path, body).unwrap_err().contains("no longer open"));
    }
    studio.paint(0, 0.5);
    // As a script, since a page that has missed an answer takes no clicks.
    browser.run("document.getElementById('export').click()");
    wait_for_words(browser, "message", "no longer open");
    assert_eq!(studio.server.json("bracket")["history"]["done"], 0);
    assert_eq!(studio.folder.names(), before);

    browser.hold_requests(None);
    browser.wait_for("!window.isOld");
    wait_for_words(browser, "message", "reloaded");
    wait_for_words(browser, "subject", "80×64");
    studio.export();
    assert_eq!(picture(&studio.folder.path("retouched-001.png")).size(), (80, 64));
}

#[test]
fn the_remover_tone_mapper_and_exposure_stay_after_a_reload_and_in_another_tab() {
    let studio = Studio::open();
    let browser = &studio.browser;
    browser.press(".");
    browser.click("#left .source [value=paper]");
    browser.click("#left .operator [value=ward-histogram]");
    browser.click("#errors");
    let first = studio.export();
    assert!(first.contains("--deghost paper --operator ward-histogram --key 0.222"), "{first}");

    let controls = "#left select, #brightness";
    browser.reload();
    wait_for_values(browser, controls, &["paper", "ward-histogram", "0.3"]);
    assert_eq!(browser.run("document.getElementById('errors').ariaPressed"), "true");
    assert_eq!(studio.export(), first.replace("001", "002"));
    assert!(studio.folder.read("retouched-001.png") == studio.folder.read("retouched-002.png"));

    let tab = browser.open_tab(&studio.server.url);
    studio.wait_for_picture();
    browser.click("#left .source [value=none]");
    browser.switch_to(&tab);
    wait_for_values(browser, controls, &["none", "ward-histogram", "0.3"]);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
fn export_names_its_pane_and_only_the_mark_chooses_that() {
    let studio = Studio::open();
    let browser = &studio.browser;
    browser.drag("#right .stage", &[[0.5, 0.5], [0.4, 0.45]]);
    browser.click("#right .operator [value=guided]");
    assert_eq!(browser.run(&text_of("export")), "Export the left pane");
    assert!(studio.export().contains("--deghost adaptive"));
    wait_for_words(browser, "message", "Saved the left pane (Deghost: adaptive");

    browser.click("#right [type=radio]");
    assert_eq!(browser.run(&text_of("export")), "Export the right pane");
    assert!(studio.export().contains("--deghost none --operator guided"));
    wait_for_words(browser, "message", "Saved the right pane (Deghost: none · Tone: guided)");
    browser.click("#compare");
    assert!(studio.export().contains("--deghost adaptive"));
}

#[test]
fn times_typed_beside_the_files_hold_and_strokes_stay_with_their_file() {
    let studio = Studio::open();
    let browser = &studio.browser;
    studio.paint(0, 0.5);
    retype(browser, "#inks input", &format!("soon{ENTER}"));
    wait_for_words(browser, "message", "0.png: `soon`");
    wait_for_values(browser, "#inks input[aria-invalid=true]", &["soon"]);
    browser.type_into("#inks input", &ESCAPE.to_string());
    wait_for_values(browser, "#inks input", &["2 ms", "8 ms", "32 ms"]);

    retype(browser, "#inks input", &format!("1/10{TAB}{TAB}1,5 ms{TAB}{TAB}1/50{ENTER}"));
    let command = studio.export();
    assert!(command.contains("--times 0.1,0.0015,0.02 "), "{command}");
    wait_for_values(browser, "#inks input", &["100 ms", "1.5 ms", "20 ms"]);
    wait_for_words(browser, "inks", "2: 0.png");
    assert_eq!(picture(&studio.folder.path("retouched-001-mask.png")).at(48, 32), GREEN);
    assert_repeats(&studio.folder, &command);
}

#[test]
fn each_alignment_can_be_chosen_and_flow_follows_what_moved() {
    let bracket = moving_bracket(160, 120);
    let recipe = Recipe::for_bracket(&bracket);
    let frame = |own: &Exposure| (own.shutter.seconds(), exposure_picture(&own.frame, &recipe));
    let frames = Vec::from_iter(bracket.exposures().iter().map(frame));
    let studio = Studio::open_on(Folder::with_rgb(&frames));
    let browser = &studio.browser;
    wait_for_values(browser, "#alignment", &["rigid"]);
    // Without ghost removal, only the alignment can put the train in one place.
    browser.click("#left .source [value=none]");
    let [rigid, flow, ..] = ["rigid", "flow", "shift", "none"].map(|align| {
        browser.click(&format!("#alignment [value={align}]"));
        let command = studio.export();
        assert!(command.contains(&format!("--align {align} ")), "{command}");
        assert_repeats(&studio.folder, &command)
    });
    let changed = |rows: Range<usize>| {
        let pixels = rows.flat_map(|y| rigid.row(y).iter().zip(flow.row(y)));
        pixels.filter(|(a, b)| a[1].abs_diff(b[1]) > 20).count()
    };
    let (room, train) = (changed(0..60), changed(60..120));
    assert!(train > 100 && train > 5 * room, "{train} pixels of the train, {room} of the room");
}
