//! Driving headless Chromium, through WebDriver.

#![allow(dead_code, reason = "each page's tests use a part of it")]

use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Condvar, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Long enough for a machine that is busy with other tests.
pub const PATIENCE: Duration = Duration::from_secs(60);
/// Between two looks at what is waited for.
const PAUSE: Duration = Duration::from_millis(75);
/// The member that holds an element's id, by the standard.
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";
const FLAGS: &str = "--headless --disable-gpu --disable-quic --disable-dev-shm-usage \
    --no-first-run --disable-background-networking --disable-component-update --disable-sync";

/// The lines of a process's standard output, which can be waited for with a limit.
pub fn lines_of(process: &mut Child) -> Receiver<String> {
    let (lines, (sender, receiver)) = (BufReader::new(process.stdout.take().unwrap()), channel());
    thread::spawn(move || lines.lines().map_while(Result::ok).for_each(|l| _ = sender.send(l)));
    receiver
}

/// Tries until `attempt` gives something.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "it never came about");
        thread::sleep(PAUSE);
    }
}

/// One window. Dropping it ends the browser and its driver.
pub struct Browser {
    driver: Child,
    agent: ureq::Agent,
    session: String,
    folder: TempDir,
}

impl Browser {
    /// Starts `chromedriver` from the path, on a free port of loopback.
    pub fn start() -> Self {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let driver = driver.expect("chromedriver is needed; make browser-tools installs it");
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(2 * PATIENCE)).build().into();
        let folder = TempDir::new().unwrap();
        let mut browser = Self { driver, agent, session: String::new(), folder };

        let lines = lines_of(&mut browser.driver);
        let port = std::iter::from_fn(|| lines.recv_timeout(PATIENCE).ok()).find_map(|line| {
            line.split_once("successfully on port ")?.1.trim_end_matches('.').parse::<u16>().ok()
        });
        browser.session = format!("http://127.0.0.1:{}/session", port.expect("no driver started"));

        let mut flags: Vec<_> = FLAGS.split_whitespace().map(String::from).collect();
        flags.push(format!("--user-data-dir={}", browser.folder.path().join("profile").display()));
        // Chromium will not start as root with its sandbox.
        if browser.folder.path().metadata().unwrap().uid() == 0 {
            flags.push("--no-sandbox".into());
        }
        let prefs = json!({
            "download.default_directory": browser.downloads(),
            "profile.default_content_setting_values.automatic_downloads": 1,
        });
        let wanted = json!({
            "goog:chromeOptions": {"args": flags, "prefs": prefs},
            "goog:loggingPrefs": {"browser": "SEVERE"},
            "timeouts": {"script": PATIENCE.as_millis() as u64},
        });
        let opened = browser.command("", json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.session += &format!("/{}", opened["sessionId"].as_str().unwrap());
        browser.set_size(1366, 768);
        browser
    }

    /// Loads an `http:` or `file:` address.
    #[track_caller]
    pub fn open(&self, url: &str) {
        self.command("/url", json!({"url": url}));
    }

    #[track_caller]
    pub fn reload(&self) {
        self.command("/refresh", json!({}));
    }

    /// Loads `url` in a new tab, which takes the commands from here on. It gives the tab before.
    #[track_caller]
    pub fn open_tab(&self, url: &str) -> Value {
        let before = self.read("/window");
        self.switch_to(&self.command("/window/new", json!({"type": "tab"}))["handle"]);
        self.set_size(1366, 768);
        self.open(url);
        before
    }

    #[track_caller]
    pub fn switch_to(&self, tab: &Value) {
        self.command("/window", json!({"handle": tab}));
    }

    /// Waits for the page to ask with `confirm`, says yes or no, and gives the question.
    #[track_caller]
    pub fn answer(&self, is_yes: bool) -> String {
        let question = eventually(|| self.read("/alert/text").as_str().map(String::from));
        self.command(if is_yes { "/alert/accept" } else { "/alert/dismiss" }, json!({}));
        question
    }

    /// Drags files and folders from outside onto the page.
    pub fn drop_paths(&self, paths: &[PathBuf]) {
        let data = json!({"items": [], "files": paths, "dragOperationsMask": 1});
        for kind in ["dragEnter", "dragOver", "drop"] {
            let event = json!({"type": kind, "x": 300, "y": 300, "data": data});
            self.devtools("Input.dispatchDragEvent", event);
        }
    }

    /// Leaves unanswered the requests whose address matches `pattern`; with none, lets all go.
    pub fn hold_requests(&self, pattern: Option<&str>) {
        match pattern {
            Some(held) => {
                self.devtools("Fetch.enable", json!({"patterns": [{"urlPattern": held}]}))
            }
            None => self.devtools("Fetch.disable", json!({})),
        };
    }

    /// Gives the page this many pixels.
    pub fn set_size(&self, width: u32, height: u32) {
        let size =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.devtools("Emulation.setDeviceMetricsOverride", size);
    }

    /// The value of a JavaScript `expression`, which may use `await`.
    #[track_caller]
    pub fn run(&self, expression: &str) -> Value {
        let script = format!("return (async () => ({expression}))()");
        self.command("/execute/sync", json!({"script": script, "args": []}))
    }

    /// Waits until `expression` is true as JavaScript sees it, and gives its value.
    #[track_caller]
    pub fn wait_for(&self, expression: &str) -> Value {
        let script = format!("return (async () => ({expression}) || null)()");
        let (call, started) = (json!({"script": script, "args": []}), Instant::now());
        loop {
            // It may fail meanwhile, as while the page loads.
            match self.try_command("/execute/sync", &call) {
                Ok(value) if !value.is_null() => return value,
                _ if started.elapsed() < PATIENCE => {}
                last => panic!(
                    "never true: {expression}\n{last:?}\n{:#?}\n{}",
                    self.console_errors(),
                    self.run("document.body.innerText")
                ),
            }
            thread::sleep(PAUSE);
        }
    }

    /// Clicks the first element that the CSS `selector` finds.
    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.command(&format!("{}/click", self.element(selector)), json!({}));
    }

    /// Types into it. A file input takes paths, one on each line.
    #[track_caller]
    pub fn type_into(&self, selector: &str, text: &str) {
        self.command(&format!("{}/value", self.element(selector)), json!({"text": text}));
    }

    /// Holds `keys` down together, wherever the focus is.
    #[track_caller]
    pub fn press(&self, keys: &str) {
        let steps = |kind| keys.chars().map(move |key| json!({"type": kind, "value": key}));
        let actions: Vec<_> = steps("keyDown").chain(steps("keyUp")).collect();
        self.command(
            "/actions",
            json!({"actions": [{"type": "key", "id": "keys", "actions": actions}]}),
        );
    }

    /// Moves the mouse to a place in an element, in parts of its width and height.
    #[track_caller]
    pub fn hover(&self, selector: &str, place: [f64; 2]) {
        self.mouse(self.moves(selector, &[place]));
    }

    /// Presses the mouse at the first of such `places`, and lets go at the last.
    #[track_caller]
    pub fn drag(&self, selector: &str, places: &[[f64; 2]]) {
        let mut steps = self.moves(selector, places);
        steps.insert(1, json!({"type": "pointerDown", "button": 0}));
        steps.push(json!({"type": "pointerUp", "button": 0}));
        self.mouse(steps);
    }

    /// The exceptions, failed requests and logged errors since the last call.
    pub fn console_errors(&self) -> Vec<String> {
        let entries = self.command("/se/log", json!({"type": "browser"}));
        entries.as_array().unwrap().iter().map(|entry| entry["message"].to_string()).collect()
    }

    /// What the window shows, as a PNG.
    pub fn screenshot(&self) -> Vec<u8> {
        let shot = self.devtools("Page.captureScreenshot", json!({"format": "png"}));
        let decode = "return Array.from(atob(arguments[0]), byte => byte.charCodeAt(0))";
        let bytes =
            self.command("/execute/sync", json!({"script": decode, "args": [shot["data"]]}));
        serde_json::from_value(bytes).unwrap()
    }

    /// The page's JavaScript heap, once its garbage is collected.
    pub fn heap_bytes(&self) -> f64 {
        self.devtools("HeapProfiler.collectGarbage", json!({}));
        self.devtools("Runtime.getHeapUsage", json!({}))["usedSize"].as_f64().unwrap()
    }

    /// Waits for the page to have saved a file of this `name`.
    #[track_caller]
    pub fn download(&self, name: impl AsRef<Path>) -> PathBuf {
        let (path, started) = (self.downloads().join(name), Instant::now());
        while !path.metadata().is_ok_and(|file| file.len() > 0) {
            assert!(started.elapsed() < PATIENCE, "{} was not saved", path.display());
            thread::sleep(PAUSE);
        }
        path
    }

    fn downloads(&self) -> PathBuf {
        self.folder.path().join("downloads")
    }

    #[track_caller]
    fn element(&self, selector: &str) -> String {
        let found = self.command("/element", json!({"using": "css selector", "value": selector}));
        format!("/element/{}", found[ELEMENT].as_str().unwrap())
    }

    #[track_caller]
    fn moves(&self, selector: &str, places: &[[f64; 2]]) -> Vec<Value> {
        let find = format!("document.querySelector({}).getBoundingClientRect()", json!(selector));
        let area = self.run(&find);
        let [left, top, width, height] =
            ["left", "top", "width", "height"].map(|side| area[side].as_f64().unwrap());
        let step = |&[across, down]: &[f64; 2]| {
            let [x, y] = [left + across * width, top + down * height].map(|at| at.round() as i64);
            json!({"type": "pointerMove", "x": x, "y": y, "duration": 0})
        };
        places.iter().map(step).collect()
    }

    #[track_caller]
    fn mouse(&self, steps: Vec<Value>) {
        let mouse = json!({"type": "pointer", "id": "mouse", "actions": steps});
        self.command("/actions", json!({"actions": [mouse]}));
    }

    fn devtools(&self, command: &str, parameters: Value) -> Value {
        self.command("/goog/cdp/execute", json!({"cmd": command, "params": parameters}))
    }

    #[track_caller]
    fn command(&self, path: &str, body: Value) -> Value {
        match self.try_command(path, &body) {
            Ok(value) => value,
            Err(message) => panic!("{path} {body}: {message}"),
        }
    }

    fn try_command(&self, path: &str, body: &Value) -> Result<Value, Value> {
        let request = self.agent.post(format!("{}{path}", self.session));
        let mut response = request.content_type("application/json").send(body.to_string()).unwrap();
        let mut answer: Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
        let mut value = answer["value"].take();
        if response.status().is_success() { Ok(value) } else { Err(value["message"].take()) }
    }

    fn read(&self, path: &str) -> Value {
        let mut response = self.agent.get(format!("{}{path}", self.session)).call().unwrap();
        serde_json::from_reader::<_, Value>(response.body_mut().as_reader()).unwrap()["value"]
            .take()
    }

    /// Leaves one new, blank tab.
    fn clear(&self) {
        let old = self.read("/window/handles");
        let new = self.command("/window/new", json!({"type": "tab"}))["handle"].take();
        for tab in old.as_array().unwrap() {
            self.switch_to(tab);
            self.open("about:blank");
            self.agent.delete(format!("{}/window", self.session)).call().unwrap();
        }
        self.switch_to(&new);
        self.set_size(1366, 768);
        self.console_errors();
    }
}

/// A browser between two tests, and whether a test has its turn.
#[derive(Default)]
struct Stand(Mutex<(Option<Browser>, bool)>, Condvar);

/// One test's turn at a browser. Starting one takes longer than most tests, so it is handed on
/// for as long as another test is waiting.
pub struct Turn {
    browser: Option<Browser>,
    stand: Arc<Stand>,
}

impl Turn {
    pub fn take() -> Self {
        static STAND: Mutex<Weak<Stand>> = Mutex::new(Weak::new());
        let mut known = STAND.lock().unwrap();
        let stand = known.upgrade().unwrap_or_default();
        *known = Arc::downgrade(&stand);
        drop(known);
        // Every turn ends, since each of its waits has a limit.
        let mut held = stand.1.wait_while(stand.0.lock().unwrap(), |held| held.1).unwrap();
        let (left, _) = std::mem::replace(&mut *held, (None, true));
        drop(held);
        let mut turn = Self { browser: left, stand };
        turn.browser.iter().for_each(Browser::clear);
        turn.browser.get_or_insert_with(Browser::start);
        turn
    }
}

impl Deref for Turn {
    type Target = Browser;

    fn deref(&self) -> &Browser {
        self.browser.as_ref().unwrap()
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        // A test that failed may have left it in any state.
        let browser = self.browser.take().filter(|_| !thread::panicking());
        *self.stand.0.lock().unwrap() = (browser, false);
        self.stand.1.notify_one();
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.agent.delete(&self.session).call().ok();
        self.driver.kill().ok();
        self.driver.wait().ok();
    }
}
