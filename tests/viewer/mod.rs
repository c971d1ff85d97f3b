//! `hdrcam view`, in a browser and through its requests.

mod bracket;
mod camera_page;
mod drops;
mod guards;
mod live;
mod page;
mod recording;
mod released;
mod server;
mod studio;
mod work;

use crate::browser::Browser;

// WebDriver's names for keys.
const CONTROL: char = '\u{e009}';
const ENTER: char = '\u{e007}';
const ESCAPE: char = '\u{e00c}';
const TAB: char = '\u{e004}';

/// The text of the element with this `id`, as a JavaScript expression.
fn text_of(id: &str) -> String {
    format!("document.getElementById('{id}').textContent")
}

/// Waits until that text has `words`, and gives all of it.
#[track_caller]
fn wait_for_words(browser: &Browser, id: &str, words: &str) -> String {
    let (text, words) = (text_of(id), serde_json::json!(words));
    browser.wait_for(&format!("{text}.includes({words}) && {text}")).as_str().unwrap().into()
}

/// Waits until the controls that `selector` finds have these `values`.
#[track_caller]
fn wait_for_values(browser: &Browser, selector: &str, values: &[&str]) {
    let shown = format!("[...document.querySelectorAll('{selector}')].map((own) => own.value)");
    browser.wait_for(&format!("{shown}.join('|') === '{}'", values.join("|")));
}

fn shows(view: &str) -> String {
    format!("document.getElementById('picture').dataset.view === '{view}'")
}

/// Types `text` in place of what a field holds.
#[track_caller]
fn retype(browser: &Browser, selector: &str, text: &str) {
    browser.type_into(selector, &format!("{CONTROL}a{CONTROL}{text}"));
}

/// Takes the histogram where a shutter of so many `seconds` peaks, and lengthens that by `stops`.
#[track_caller]
fn drag_curve(browser: &Browser, seconds: f64, stops: f64) {
    // The axis runs from -3 to 17 stops, and a curve peaks 0.44 below its white.
    let across = |stops: f64| [(-seconds.log2() - 0.44 - stops + 3.0) / 20.0, 0.5];
    browser.drag("#histogram", &[across(0.0), across(stops / 2.0), across(stops)]);
}
