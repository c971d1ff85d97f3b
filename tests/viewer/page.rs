//! The page in Chromium, as a user meets it.

use std::fs;

use hdrcam_model::Image;

use super::bracket::{FLAGS, SIZE, moving_bracket, run_in_a_shell};
use super::server::Server;
use super::{CONTROL, ENTER, TAB, retype, shows, text_of};
use crate::browser::{Turn, eventually};
use crate::sim::Sim;
use crate::support::{Folder, picture};

const IS_OUT: &str = "!document.getElementById('outage').hidden";
/// Whether the page would ask before it is closed.
const WARNS: &str = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))";

/// The mean code of the canvas that `selector` finds, in few enough digits to survive JSON.
fn brightness(selector: &str) -> String {
    format!(
        "Number(((canvas) => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data
            .reduce((sum, code, i) => sum + (i % 4 < 3) * code, 0) / (3 * canvas.width * canvas.height))
            (document.querySelector('{selector}')).toFixed(6))"
    )
}

#[test]
fn a_shutter_changes_the_picture_and_a_lost_camera_comes_back() {
    let browser = Turn::take();
    let folder = Folder::new();
    let start = |address: &str| {
        let flags = format!("sim --engine model --size 160x120 --motion 0 --listen {address}");
        Sim::start(&mut folder.hdrcam(&flags), 1)
    };
    let sim = start("127.0.0.1:0");
    let address = sim.links[0].clone();
    let on_camera = |command: &str| folder.json(&format!("{command} --camera {address}"));
    on_camera("set DeviceUserID=<b>porch</b>");
    on_camera("exposure 1/8000,1/1000,1/100");
    let server = Server::start(&mut folder.hdrcam(&format!("view --camera {address}")));
    browser.open(&server.url);
    browser.wait_for(&format!("{}.includes('<b>porch</b>')", text_of("subject")));
    browser.wait_for(&format!("{} && document.querySelector('.curve')", shows("picture")));

    browser.press("0");
    browser.wait_for(&shows("exposure"));
    let (mean, first_time) =
        (brightness("#picture"), || on_camera("exposure")["shutters"][0].as_f64().unwrap());
    let before = browser.run(&mean).as_f64().unwrap();
    super::drag_curve(&browser, 1.0 / 8000.0, 2.0);
    browser.wait_for(&format!("{mean} > 1.6 * {before}"));
    eventually(|| ((first_time() * 2000.0).log2().abs() < 0.1).then_some(()));
    retype(&browser, "#shutters input", &format!("1/8000{ENTER}"));
    browser.wait_for(&format!("Math.abs({mean} - {before}) < 1"));

    browser.press("g");
    browser.wait_for(&format!("{} && !document.getElementById('divider').hidden", shows("split")));
    browser.press("c");
    browser.wait_for(&format!("{}.includes('2: 10 ms')", text_of("legend")));
    browser.hover("#picture", [0.5, 0.5]);
    browser.wait_for(&format!("/^(79|80), (59|60) · R /.test({})", text_of("probe")));
    browser.wait_for("document.querySelector('#trace .filtered').getAttribute('d')");
    browser.press("s");
    browser
        .wait_for(&format!("{} === 'Saved frame-001.exr and frame-001.png'", text_of("message")));

    sim.interrupt();
    browser.wait_for(&format!("{IS_OUT} && {}.includes('Camera lost')", text_of("outage")));
    let _sim = start(&address);
    browser.wait_for(&format!("!({IS_OUT}) && !{}.includes('porch')", text_of("subject")));
    browser.press("p");
    browser.wait_for(&format!("{} && {mean} > 40", shows("picture")));
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
fn a_stroke_is_shown_undone_exported_and_made_again_by_the_printed_command() {
    let browser = Turn::take();
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    browser.open(&server.url);
    let mean = brightness("#left .detail");
    let before =
        browser.wait_for(&format!("document.querySelector('#left[aria-busy=false]') && {mean}"));
    assert_eq!(browser.run(WARNS), false);

    browser.press("2");
    browser.drag("#left .stage", &[[0.1, 0.45], [0.5, 0.6], [0.9, 0.4]]);
    browser.wait_for(&format!(
        "{mean} !== {before} && {} === '1 stroke, unsaved'",
        text_of("strokes")
    ));
    assert_eq!(browser.run(WARNS), true);
    browser.press(&format!("{CONTROL}z"));
    browser.wait_for(&format!("{mean} === {before} && !({WARNS})"));
    browser.click("#redo");
    browser.click("#export");
    let shown = browser.wait_for(&text_of("command"));
    browser.wait_for(&format!("!({WARNS})"));

    let (command, result) = (server.next_line(), folder.path("retouched-001.png"));
    assert_eq!(shown, command);
    let exported = picture(&result);
    fs::remove_file(&result).unwrap();
    run_in_a_shell(&folder, &command);
    assert!(picture(&result) == exported);
    assert!(folder.merge(FLAGS).1 != exported);
    let mask = picture(&folder.path("retouched-001-mask.png"));
    assert_eq!(
        [mask.at(SIZE.0 / 2, 0), mask.at(SIZE.0 / 10 + 1, SIZE.1 * 43 / 100)],
        [[0; 3], [0, 255, 0]]
    );
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
fn dropped_files_are_asked_their_times_and_outlive_the_viewer() {
    let browser = Turn::take();
    let (folder, names) = (Folder::new(), ["-a 'é'.png", "b <img src=x> $HOME.png"]);
    for (name, gain) in names.into_iter().zip([1, 4]) {
        let frame = Image::from_fn(64, 48, |x, y| [(gain * (x + y) / 2) as u8; 3]);
        fs::write(folder.path(name), hdrcam_files::png_bytes(&frame).unwrap()).unwrap();
    }
    let server = Server::start(&mut folder.hdrcam("view --out saved"));
    browser.open(&format!("{}/#bracket", server.url));
    browser.wait_for("!document.getElementById('bracket').hidden");
    browser
        .type_into("#files", &names.map(|name| folder.path(name).display().to_string()).join("\n"));
    browser.wait_for(&format!("{}.includes('no exposure time for')", text_of("why")));
    browser.type_into("[name=each_time]", &format!("1/400{TAB}1/20{ENTER}"));
    browser.wait_for(&format!("{}.includes('1: b <img src=x> $HOME.png')", text_of("inks")));
    browser.click("#export");

    let (command, result) = (server.next_line(), folder.path("saved/retouched-001.png"));
    server.interrupt();
    let exported = picture(&result);
    fs::remove_file(&result).unwrap();
    run_in_a_shell(&folder, &command);
    assert!(picture(&result) == exported);
}
