//! Files and folders that are dragged onto the page.

use std::fs;
use std::path::PathBuf;

use super::studio::{Studio, frames};
use super::{ENTER, TAB, retype, text_of, wait_for_values, wait_for_words};
use crate::support::Folder;

const IS_ASKING: &str = "document.getElementById('details').open";
const TIMES: [&str; 3] = ["2 ms", "8 ms", "32 ms"];

fn paths(folder: &Folder, names: &[&str]) -> Vec<PathBuf> {
    names.iter().map(|name| folder.path(name)).collect()
}

/// JPEGs whose EXIF gives them all 1/80 s.
fn wrongly_timed() -> Folder {
    // A directory that points to the EXIF one, which has ExposureTime alone.
    let exif = b"\xff\xe1\0\x3cExif\0\0MM\0\x2a\0\0\0\x08\
        \0\x01\x87\x69\0\x04\0\0\0\x01\0\0\0\x1a\0\0\0\0\
        \0\x01\x82\x9a\0\x05\0\0\0\x01\0\0\0\x2c\0\0\0\0\0\0\0\x01\0\0\0\x50";
    let folder = Folder::new();
    for (k, (_, frame)) in frames(80).iter().enumerate() {
        let jpeg = hdrcam_files::jpeg_bytes(frame, 95).unwrap();
        fs::write(folder.path(&format!("{k}.jpg")), [&jpeg[..2], exif, &jpeg[2..]].concat())
            .unwrap();
    }
    folder
}

#[test]
fn some_of_a_list_s_images_open_with_it_before_it_or_after_it() {
    let studio = Studio::open();
    let browser = &studio.browser;
    let some = ["0.png", "2.png"];
    let opens = |width: usize, times: &[&str]| {
        wait_for_words(browser, "subject", &format!("{} exposures · {width}×64", times.len()));
        wait_for_values(browser, "#inks input", times);
        studio.wait_for_picture();
        assert_eq!(browser.run(IS_ASKING), false);
    };
    let folder = Folder::with_rgb(&frames(80));
    browser.drop_paths(&paths(&folder, &["0.png", "2.png", "times.txt"]));
    opens(80, &["2 ms", "32 ms"]);

    let folder = Folder::with_rgb(&frames(72));
    browser.drop_paths(&paths(&folder, &["0.png", "1.png", "2.png"]));
    browser.wait_for(IS_ASKING);
    browser.drop_paths(&paths(&folder, &["times.txt"]));
    opens(72, &TIMES);

    let folder = Folder::with_rgb(&frames(64));
    fs::write(folder.path("shot.csv"), "day/0.png,1/100\nday/2.png,1/10\nday/9.png,1\n").unwrap();
    browser.drop_paths(&paths(&folder, &["shot.csv"]));
    wait_for_words(browser, "message", "drop its images");
    browser.drop_paths(&paths(&folder, &some));
    opens(64, &["10 ms", "100 ms"]);
}

#[test]
fn the_answer_counts_when_a_list_lacks_an_image_or_cannot_be_read() {
    let studio = Studio::open();
    let browser = &studio.browser;
    for (width, list, cause, known) in [
        (80, "0.png 1/500\n7.png 1/9\n", "times.txt has no time for 1.png, 2.png", "0.002"),
        (72, "0.png 1/500\n1.png soon\n", "line 2 of times.txt", ""),
    ] {
        let folder = Folder::with_rgb(&frames(width));
        fs::write(folder.path("times.txt"), list).unwrap();
        browser.drop_paths(&[folder.path("")]);
        wait_for_words(browser, "why", cause);
        wait_for_values(browser, "[name=each_time]", &[known, "", ""]);
        retype(browser, "[name=each_time]", &format!("2ms{TAB}1/125{ENTER}"));
        wait_for_words(browser, "why", "2.png needs a time");
        browser.type_into("#each-time :last-child > input", &format!("32ms{ENTER}"));
        wait_for_words(browser, "subject", &format!("{width}×64"));
        wait_for_values(browser, "#inks input", &TIMES);
    }
}

#[test]
fn wrong_exif_times_are_corrected_beside_their_files_or_by_a_list() {
    let (studio, folder) = (Studio::open(), wrongly_timed());
    let browser = &studio.browser;
    browser.drop_paths(&folder.names());
    let notes = wait_for_words(browser, "notes", "beside its file");
    assert!(notes.contains("the same time") && !notes.contains("--times"), "{notes}");
    wait_for_values(browser, "#inks input", &["12.5 ms"; 3]);

    retype(browser, "#inks input", &format!("1/500{TAB}{TAB}1/125{TAB}{TAB}32ms{ENTER}"));
    wait_for_words(browser, "reference", "0: 2 ms1: 8 ms2: 32 ms");
    assert!(!browser.run(&text_of("notes")).to_string().contains("the same time"));

    studio.paint(0, 0.5);
    fs::write(folder.path("times.txt"), "2.jpg 1/25\n1.jpg 1/100\n0.jpg 1/400\n").unwrap();
    browser.drop_paths(&[folder.path("times.txt")]);
    wait_for_values(browser, "#inks input", &["2.5 ms", "10 ms", "40 ms"]);
    assert_eq!(browser.run(&text_of("strokes")), "1 stroke, unsaved");
}

#[test]
fn a_drop_that_is_no_bracket_is_told_its_cause() {
    let (studio, folder) = (Studio::open(), Folder::new());
    let browser = &studio.browser;
    for name in ["day", "night", "void", "trip/day"] {
        fs::create_dir_all(folder.path(name)).unwrap();
    }
    let png = studio.folder.read("0.png");
    for (name, bytes) in [
        ("day/0.png", &png[..]),
        ("night/0.png", &png),
        ("paper.pdf", b"%PDF-1.4\n"),
        ("cut.png", &png[..20]),
        ("blank.jpg", b""),
        (".hidden.png", &png),
    ] {
        fs::write(folder.path(name), bytes).unwrap();
    }
    for (names, cause) in [
        (&["day", "night"][..], "2 folders were dropped: day, night"),
        (&["void"], "The folder void is empty"),
        (&["trip"], "trip holds only folders"),
        (&["paper.pdf"], "none of the files is an exposure or a list of times: paper.pdf"),
        (&["cut.png"], "cut.png is truncated"),
        (&["blank.jpg"], "blank.jpg is empty"),
        (&[".hidden.png"], "Hidden files"),
    ] {
        browser.drop_paths(&paths(&folder, names));
        wait_for_words(browser, "message", cause);
        assert_eq!(browser.run(IS_ASKING), false, "{names:?}");
    }
    wait_for_words(browser, "subject", "96×64");
}

#[test]
fn a_packed_raw_is_asked_its_layout_and_a_list_s_notice_is_shown() {
    let (studio, folder) = (Studio::open(), Folder::new());
    let browser = &studio.browser;
    // Rows of 32 samples of 10 bits take 40 bytes, and are padded to 48.
    fs::write(folder.path("a.raw"), [40; 48 * 24]).unwrap();
    fs::write(folder.path("b.raw"), [112; 48 * 24]).unwrap();
    fs::write(folder.path("times.txt"), b"a.raw 2ms\nb.raw 8ms\ncaf\xe9.raw 32ms\n").unwrap();
    browser.drop_paths(&folder.names());
    wait_for_words(browser, "why", "Raw size");
    browser.click("[name=packing] :last-child");
    for (name, text) in [("bits", "10"), ("black", "64"), ("size", "32x24"), ("stride", "48")] {
        browser.type_into(&format!("[name={name}]"), text);
    }
    browser.click("#retry");
    wait_for_words(browser, "subject", "2 exposures · 32×24");
    wait_for_words(browser, "notes", "times.txt is not Unicode");
    let command = studio.export();
    assert!(command.contains("--black 64 --size 32x24 --packing csi2 --stride 48"), "{command}");
}
