//! The live view's controls, and what it says of a camera in trouble.

use serde_json::{Value, json};

use super::live::{STILL, status_when};
use super::server::{Server, signal};
use super::{
    ENTER, ESCAPE, TAB, drag_curve, retype, shows, text_of, wait_for_values, wait_for_words,
};
use crate::browser::{Turn, eventually};
use crate::sim::Sim;
use crate::support::Folder;

const FIELDS: &str = "#shutters input:not([hidden])";
const IS_LIVE: &str = "document.getElementById('outage').hidden
    && !document.getElementById('controls').disabled && document.querySelector('.curve')";
/// WebDriver's End and Home, which take a slider to its ends.
const ENDS: [&str; 2] = ["\u{e010}", "\u{e011}"];

/// A virtual camera, its viewer, and the page.
pub struct Bench {
    pub server: Server,
    pub sim: Sim,
    pub folder: Folder,
    pub browser: Turn,
}

fn start_sim(folder: &Folder, flags: &str, address: &str) -> Sim {
    Sim::start(&mut folder.hdrcam(&format!("sim {flags} --listen {address}")), 1)
}

impl Bench {
    /// `times` are as `hdrcam exposure` takes them; with none, the camera sets its own.
    pub fn open(flags: &str, times: &str) -> Self {
        let (browser, folder) = (Turn::take(), Folder::new());
        let sim = start_sim(&folder, flags, "127.0.0.1:0");
        let camera = format!("--camera {}", sim.links[0]);
        // Fewer frames leave a busy machine more time.
        folder.json(&format!("set AcquisitionFrameRate=20 {camera}"));
        folder.json(&format!("exposure {times} {camera}"));
        let server = Server::start(&mut folder.hdrcam(&format!("view {camera}")));
        browser.open(&server.url);
        browser.wait_for(IS_LIVE);
        Self { server, sim, folder, browser }
    }

    /// What another program reads from the camera.
    fn ask(&self, command: &str) -> Value {
        self.folder.json(&format!("{command} --camera {}", self.sim.links[0]))
    }

    /// Waits until the camera's times are within a tenth of a stop of these.
    #[track_caller]
    fn wait_for_milliseconds(&self, wanted: &[f64]) {
        eventually(|| {
            let held = seconds(&self.ask("exposure")["shutters"]);
            let is_near = |(held, wanted): (&f64, &f64)| (1e3 * held / wanted).log2().abs() < 0.1;
            (held.len() == wanted.len() && held.iter().zip(wanted).all(is_near)).then_some(())
        });
    }

    /// The status once the times have stood for ten frames.
    #[track_caller]
    fn settled(&self) -> Value {
        let (mut since, mut times) = (0, Value::Null);
        eventually(|| {
            let status = self.server.frame("").0;
            let (frame, number) = (&status["frame"], status["frame"]["number"].as_u64()?);
            if frame["shutters"] != times {
                (since, times) = (number, frame["shutters"].clone());
            }
            (number >= since + 10).then_some(status)
        })
    }
}

fn seconds(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn every_time_that_is_typed_or_dragged_holds() {
    let bench = Bench::open(STILL, "1/4000,1/2000,1/1000");
    let browser = &bench.browser;
    // Each passes the times in the fields after it.
    retype(browser, FIELDS, &format!("1/250{TAB}1/125{TAB}1/60{ENTER}"));
    bench.wait_for_milliseconds(&[4.0, 8.0, 16.7]);
    wait_for_values(browser, FIELDS, &["4 ms", "8 ms", "16.7 ms"]);

    retype(browser, FIELDS, "1/2000");
    drag_curve(browser, 1.0 / 60.0, 1.0);
    bench.wait_for_milliseconds(&[0.5, 8.0, 33.3]);

    // Nothing is answered while these are typed.
    signal(bench.server.process.id(), "STOP");
    retype(browser, FIELDS, &format!("20ms{TAB}never{TAB}1ms{ENTER}"));
    browser.click("#weights option:last-child");
    signal(bench.server.process.id(), "CONT");
    bench.wait_for_milliseconds(&[1.0, 8.0, 20.0]);
    wait_for_values(browser, FIELDS, &["20 ms", "never", "1 ms"]);
    wait_for_words(browser, "message", "`never` is not a time");
    browser.type_into("#shutters [aria-invalid=true]", &ESCAPE.to_string());
    wait_for_values(browser, FIELDS, &["20 ms", "8 ms", "1 ms"]);
    eventually(|| (bench.ask("get Deghost")["Deghost"] == "None").then_some(()));
}

#[test]
fn a_decimal_comma_makes_one_time() {
    let bench = Bench::open(STILL, "1/4000,1/100");
    retype(&bench.browser, FIELDS, &format!("1,5 ms{ENTER}"));
    bench.wait_for_milliseconds(&[1.5, 10.0]);
    wait_for_values(&bench.browser, FIELDS, &["1.5 ms", "10 ms"]);
}

#[test]
fn the_curve_that_is_dragged_is_the_one_whose_peak_is_nearest() {
    let bench = Bench::open(STILL, "4.2ms,10ms,15.4ms");
    for (from, stops, then) in [
        (10.0, -0.5, [4.2, 7.07, 15.4]),
        (4.2, -1.0, [2.1, 7.07, 15.4]),
        (15.4, -2.0, [2.1, 3.85, 7.07]),
    ] {
        drag_curve(&bench.browser, from / 1e3, stops);
        bench.wait_for_milliseconds(&then);
    }
}

#[test]
fn a_letter_in_a_focused_list_picks_from_it_and_is_no_shortcut() {
    let bench = Bench::open(STILL, "1/4000,1/500,1/60");
    let browser = &bench.browser;
    browser.click("#weights option:last-child");
    eventually(|| (bench.ask("get Deghost")["Deghost"] == "None").then_some(()));
    browser.run("document.getElementById('weights').focus()");
    browser.press("a");
    eventually(|| (bench.ask("get Deghost")["Deghost"] == "Adaptive").then_some(()));
    assert_eq!(bench.ask("get ExposureAuto")["ExposureAuto"], "Off");

    browser.press(&ESCAPE.to_string());
    browser.press("a");
    eventually(|| (bench.ask("get ExposureAuto")["ExposureAuto"] == "Continuous").then_some(()));
}

#[test]
fn the_white_balance_moves_neither_coverage_nor_auto_exposure() {
    let bench = Bench::open(STILL, "");
    let browser = &bench.browser;
    let balance = |channel: usize, end: usize, then: &str| {
        browser.type_into(&format!("[data-feature='BalanceRatio.{channel}']"), ENDS[end]);
        status_when(&bench.server, "", |status| {
            status["camera"]["features"]["BalanceRatio"] == then
        });
    };
    for mode in ["camera", "planned", "manual"] {
        browser.click(&format!("#exposure-mode [value={mode}]"));
        status_when(&bench.server, "", |status| status["plans"] == (mode == "planned"));
        let before = bench.settled()["frame"].take();
        for (channel, gains) in [(1, "1,4,1"), (0, "4,1,1")] {
            balance(channel, 0, gains);
            let after = bench.settled()["frame"].take();
            let [old, new] = [&before, &after].map(|frame| seconds(&frame["shutters"]));
            let stays = old.iter().zip(&new).all(|(old, new)| (old / new).log2().abs() < 0.5);
            assert!(stays && old.len() == new.len(), "{mode}, {gains}: {old:?} became {new:?}");
            let [old, new] = [&before, &after].map(|frame| frame["coverage"].as_f64().unwrap());
            assert!((old - new).abs() < 0.03, "{mode}, {gains}: coverage {old} became {new}");
            wait_for_values(browser, "#exposure-mode", &[mode]);
            balance(channel, 1, "1,1,1");
        }
    }
}

#[test]
fn auto_exposure_follows_the_light_under_a_white_balance_and_is_handed_back() {
    let bench = Bench::open(&format!("{STILL} --light 4 --switch 1"), "");
    bench.server.post("live/set", json!({"features": {"BalanceRatio.1": "4"}})).unwrap();
    let shortest = || seconds(&bench.ask("exposure")["shutters"])[0];
    for _ in 0..2 {
        let before = shortest();
        eventually(|| ((shortest() / before).log2().abs() > 2.0).then_some(()));
    }
    bench.browser.open("about:blank");
    eventually(|| (bench.ask("get ExposureAuto")["ExposureAuto"] == "Continuous").then_some(()));
}

#[test]
fn planning_goes_on_with_the_count_that_is_chosen() {
    let bench = Bench::open(STILL, "20us,30us,40us");
    let browser = &bench.browser;
    browser.click("#exposure-mode [value=planned]");
    status_when(&bench.server, "", |status| status["plans"] == true);
    let mut coverage = 0.0;
    for count in 1..=3 {
        browser.click(&format!("#count [value='{count}']"));
        status_when(&bench.server, "", |status| {
            status["frame"]["shutters"].as_array().is_some_and(|times| times.len() == count)
        });
        let status = bench.settled();
        let frame = &status["frame"];
        assert_eq!((&status["plans"], seconds(&frame["shutters"]).len()), (&json!(true), count));
        let fewer = std::mem::replace(&mut coverage, frame["coverage"].as_f64().unwrap());
        assert!(coverage > fewer, "{fewer} became {coverage}");
        wait_for_values(browser, "#exposure-mode, #count", &["planned", &count.to_string()]);
    }
    assert!(coverage > 0.6, "{coverage}");
}

#[test]
fn the_split_opens_with_the_train_on_the_side_that_has_ghosts() {
    let bench = Bench::open("--engine model --size 160x120", "");
    let browser = &bench.browser;
    browser.press("g");
    browser.wait_for(&shows("split"));
    let mut after = 0;
    let mut next_picture = || {
        eventually(|| {
            let (status, jpeg) = bench.server.frame(&format!("after={after}"));
            after = status["frame"]["number"].as_u64()?;
            Some(image::load_from_memory(&jpeg).ok()?.into_luma8())
        })
    };
    // The columns of what moves from picture to picture, while the train goes there and back.
    let pictures = Vec::from_iter((0..40).map(|_| next_picture()));
    let moving = pictures.windows(2).flat_map(|pair| {
        let pixels = pair[0].enumerate_pixels().zip(pair[1].pixels());
        pixels.filter(|((.., a), b)| a[0].abs_diff(b[0]) > 30).map(|((x, ..), _)| x)
    });
    let mut percents = Vec::from_iter(moving.map(|x| x * 100 / 160));
    percents.sort();
    let [middle, last] = [percents.len() / 2, percents.len() - 1].map(|rank| percents[rank]);
    assert!(middle > 55, "a line in the middle would do: {middle}");
    let place = "document.getElementById('divider').ariaValueNow";
    browser.wait_for(&format!("{place} > {middle} && {place} < {last}"));
}

#[test]
fn a_restarted_camera_gets_its_settings_back_and_the_page_says_so() {
    let mut bench = Bench::open(STILL, "1/4000,1/500,1/60");
    let change =
        json!({"shutters": "1ms,10ms", "features": {"Deghost": "Paper", "BalanceRatio.2": "2"}});
    bench.server.post("live/set", change).unwrap();
    let settings = |bench: &Bench| {
        [
            bench.ask("get Deghost BalanceRatio ExposureAuto"),
            bench.ask("exposure")["shutters"].take(),
        ]
    };
    let (before, address) = (settings(&bench), bench.sim.links[0].clone());
    for is_watched in [true, false] {
        if !is_watched {
            bench.browser.open("about:blank");
            let camera = hdrcam_link::Camera::open(&address.parse().unwrap()).unwrap();
            eventually(|| camera.control().ok());
        }
        bench.sim.interrupt();
        bench.sim = start_sim(&bench.folder, STILL, &address);
        if !is_watched {
            bench.ask("set ToneKey=0.25");
            bench.browser.open(&bench.server.url);
        }
        wait_for_words(&bench.browser, "notices", "The camera has restarted");
        assert_eq!(settings(&bench), before);
        wait_for_values(&bench.browser, FIELDS, &["1 ms", "10 ms"]);
        bench.browser.click("#notices button");
        bench.browser.wait_for(&format!("!{}", text_of("notices")));
    }
    assert_eq!(bench.ask("get ToneKey")["ToneKey"], 0.25);
}

#[test]
fn a_frozen_camera_and_a_busy_one_are_called_that() {
    let bench = Bench::open(STILL, "");
    let browser = &bench.browser;
    signal(bench.sim.id(), "STOP");
    wait_for_words(browser, "outage", "Camera frozen");
    wait_for_words(browser, "rates", "Frames received0 fps");
    signal(bench.sim.id(), "CONT");
    browser.wait_for(IS_LIVE);

    browser.click("#to-bracket");
    let camera = hdrcam_link::Camera::open(&bench.sim.links[0].parse().unwrap()).unwrap();
    let control = eventually(|| camera.control().ok());
    browser.click("#to-live");
    wait_for_words(browser, "outage", "Camera busy");
    drop(control);
    browser.wait_for(IS_LIVE);
}
