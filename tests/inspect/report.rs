//! The report in Chromium, and parts whose names look like paths, tags and formulas.

use std::fs;

use super::{SCAN, edit, simulated, stored};
use crate::browser::Browser;
use crate::support::Folder;

/// WebDriver's code for the key.
const BACKSPACE: &str = "\u{e003}";
const NAMES: [&str; 7] =
    ["../../up", "<b>bold</b>", "=1+1", "\"><img src=x onerror=alert(1)>", "NUL", "twin", "TWIN"];

/// R1 and the next have those names, and one more part lies off the board.
fn scanned_with_odd_names() -> Folder {
    let folder = simulated("--defects 4");
    edit(&folder, "parts.csv", |text| {
        let rename = |text: String, (k, name): (usize, &str)| {
            text.replace(&format!("\"R{k}\""), &format!("\"{}\"", name.replace('"', "\"\"")))
        };
        (1..).zip(NAMES).fold(text, rename) + "FAR,@SUM(A1),R_0402,500,500,0,top\n"
    });
    folder.json("inspect calibrate calibration/cam0.png -o rig.json");
    let board = &folder.json(&format!("{SCAN} --good good --rig rig.json"))["boards"][0];
    assert_eq!(board["unseen"], serde_json::json!(["FAR"]));
    folder
}

#[test]
fn names_stay_text_in_files_and_tables_and_old_crops_go() {
    let folder = scanned_with_odd_names();
    let (table, crops) =
        (stored(&folder, "out/board-1/parts.json"), folder.path("out/board-1/crops"));
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 1);
    assert_eq!(fs::read_dir(&crops).unwrap().count(), 2 * 123);
    let crop = |name| {
        table["parts"].as_array().unwrap().iter().find(|own| own["name"] == name).unwrap()["crop"]
            .as_str()
            .unwrap()
    };
    assert_eq!(
        [NAMES[0], NAMES[4], NAMES[5]].map(crop),
        ["crops/______up.png", "crops/NUL_.png", "crops/twin.png"]
    );
    assert!(crop(NAMES[6]).starts_with("crops/TWIN-"));
    let csv = String::from_utf8(folder.read("out/board-1/parts.csv")).unwrap();
    assert!(csv.contains("\n\"'=1+1\",") && csv.contains("\"FAR\",\"'@SUM(A1)\","), "{csv}");

    fs::write(crops.join("notes.png"), "mine").unwrap();
    edit(&folder, "parts.csv", |text| text.replace("NUL", "R5"));
    folder.json(SCAN);
    assert_eq!(
        ["NUL_.png", "NUL_.exr", "R5.png", "notes.png"].map(|name| crops.join(name).exists()),
        [false, false, true, true]
    );
}

#[test]
fn the_report_works_alone_in_a_browser() {
    let (folder, elsewhere) = (scanned_with_odd_names(), Folder::new());
    fs::copy(folder.path("out/board-1/report.html"), elsewhere.path("report.html")).unwrap();
    let browser = Browser::start();
    browser.open(&format!("file://{}", elsewhere.path("report.html").display()));
    let shown = || {
        browser.run("[...document.querySelectorAll('h2')].filter(h => h.checkVisibility()).map(h => h.textContent)")
    };
    let parts = stored(&folder, "out/board-1/parts.json")["parts"].take();
    let names: Vec<_> = parts.as_array().unwrap().iter().map(|own| own["name"].clone()).collect();
    assert_eq!(shown().as_array().unwrap(), &names);
    assert_eq!(
        browser.run("[...document.images].filter(image => image.naturalWidth > 0).length"),
        2 * 123
    );
    assert_eq!(browser.run("document.querySelectorAll('b, [onerror]').length"), 0);
    assert_eq!(browser.run("document.querySelector('.warning').textContent"), "No frame saw FAR");

    browser.click("#only");
    assert_eq!(shown().as_array().unwrap(), &[&names[..4], &["FAR".into()]].concat());
    browser.click("#only");
    browser.type_into("#search", "<B>");
    assert_eq!(shown(), serde_json::json!([NAMES[1]]));
    browser.click("#box-3");
    assert_eq!(
        browser.run("document.querySelector('article:target:not([hidden]) h2').textContent"),
        "U1"
    );

    browser.set_size(380, 700);
    assert_eq!(browser.run("document.documentElement.scrollWidth <= innerWidth"), true);
    assert_eq!(browser.console_errors(), Vec::<String>::new());
}

#[test]
fn a_search_gives_the_part_first_and_marked_and_back_restores_the_filters() {
    let folder = simulated("--defects 4");
    folder.json(&format!("{SCAN} --good good"));
    let page = format!("file://{}", folder.path("out/board-1/report.html").display());
    fs::write(folder.path("other.html"), "<p id=other>").unwrap();
    let browser = Browser::start();
    browser.open(&page);
    let shown = || {
        let names =
            "[...document.querySelectorAll('article:not([hidden]) h2')].map(h => h.textContent)";
        serde_json::from_value::<Vec<String>>(browser.run(names)).unwrap()
    };
    let text = |selector: &str| {
        browser.run(&format!("document.querySelector('{selector}').innerText")).to_string()
    };
    assert!(text("#legend").contains("0 is the same picture") && text("#legend").contains("0.25"));
    assert!(text(".verdict").contains("score ") && text(".verdict").contains("rank 1"));

    // The sound part that ranks last of all whose name begins another's.
    let ranked = shown();
    let begins_another =
        |name: &&String| ranked.iter().any(|other| other != *name && other.starts_with(*name));
    let name = ranked.iter().rfind(begins_another).unwrap();
    assert_ne!(ranked.iter().find(|other| other.starts_with(name)), Some(name));
    browser.type_into("#search", &name.to_lowercase());
    let found = shown();
    assert!(found.len() > 1 && found[0] == *name, "{found:?}");
    let ringed = "[...document.querySelectorAll('polygon.found')].map(box => {
        const [own, ring] = [box, document.querySelector('#rings circle')].map(e => e.getBoundingClientRect());
        return [box.textContent, ring.left < own.left && own.right < ring.right && ring.top > 0 && ring.bottom < innerHeight];
    })";
    assert_eq!(browser.run(ringed), serde_json::json!([[name, true]]));
    assert_eq!(browser.run("document.querySelector('article:not([hidden]) img').getBoundingClientRect().top < innerHeight"), true);
    browser.click("#only");
    let filtered = shown();
    assert!(filtered.len() < found.len() && filtered[0] == *name, "{filtered:?}");
    let controls = "[search.value, only.checked, location.hash]";
    let before = browser.run(controls);

    // Back from a part that the filters hide, and then from another page.
    browser.click("#box-3");
    browser.wait_for("document.querySelector('article:target:not([hidden])')");
    browser.click("#only");
    browser.run("history.back()");
    browser.wait_for("only.checked");
    assert_eq!((browser.run(controls), shown()), (before.clone(), filtered.clone()));
    browser.open(&format!("file://{}", folder.path("other.html").display()));
    browser.run("setTimeout(() => history.back())");
    browser
        .wait_for("document.readyState == 'complete' && document.querySelector('#rings circle')");
    assert_eq!((browser.run(controls), shown()), (before, filtered));

    browser.click("#only");
    browser.type_into("#search", &BACKSPACE.repeat(name.len()));
    assert_eq!(shown(), ranked);
    assert_eq!(browser.run(ringed), serde_json::json!([]));
    assert_eq!(browser.console_errors(), Vec::<String>::new());
}
