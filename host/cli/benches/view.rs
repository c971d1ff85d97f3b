//! The viewer in headless Chromium: `view [rate] [stroke] [memory] [MINUTES]`, or all three. Linux.

#[path = "../../../tests/browser.rs"]
mod browser;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../tests/viewer/server.rs"]
mod server;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use browser::Browser;
use hdrcam_algorithms::exposure_picture;
use hdrcam_files::png_bytes;
use hdrcam_model::Recipe;
use server::Server;
use tempfile::TempDir;

const RATE_SECONDS: u64 = 10;
const BRACKET_SIZE: (usize, usize) = (3264, 2448);
const STROKES: usize = 20;
const COUNT_FRAMES: &str = "(window.shown = 0, document.getElementById('picture').addEventListener('shown', () => window.shown++))";
/// From the mouse's last event until the frame after the one that the panes were drawn in.
const TIME_STROKES: &str = "(window.moved = 0,
    ['pointerdown', 'pointermove'].forEach((type) => addEventListener(type, (event) => {
        if (event.buttons) window.moved = event.timeStamp;
    }, true)),
    document.getElementById('panes').addEventListener('shown', () => requestAnimationFrame(() =>
        setTimeout(() => (window.drawn = performance.now())))))";

fn hdrcam(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hdrcam"));
    command.args(arguments.split(' ')).current_dir(folder);
    command
}

/// Of user and system time.
fn processor_seconds(process: &Child) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", process.id())).unwrap();
    stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
}

fn resident_megabytes(process: &Child) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() * 1024.0 / 1e6
}

/// `sim --engine model`, and a viewer on it.
struct Live {
    sim: Child,
    server: Server,
    _folder: TempDir,
}

impl Live {
    fn open(browser: &Browser) -> Self {
        let folder = TempDir::new().unwrap();
        let mut sim = hdrcam(&folder, "sim --engine model --listen 127.0.0.1:0");
        let mut sim = sim.stdout(Stdio::piped()).spawn().unwrap();
        let ready = BufReader::new(sim.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let server = Server::start(&mut hdrcam(&folder, &ready.replace("ready", "view --camera")));
        browser.open(&server.url);
        browser.wait_for("document.querySelector('.curve')");
        browser.run(COUNT_FRAMES);
        Self { sim, server, _folder: folder }
    }

    /// The frames drawn in a second, their count in the worst second, and the viewer's and the
    /// camera's share of a core.
    fn watch(&self, browser: &Browser, seconds: u64) -> [f64; 4] {
        let read = || {
            let shown = browser.run("window.shown").as_f64().unwrap();
            (
                Instant::now(),
                [shown, processor_seconds(&self.server.process), processor_seconds(&self.sim)],
            )
        };
        let mut readings = vec![read()];
        for _ in 0..seconds {
            sleep(Duration::from_secs(1));
            readings.push(read());
        }
        let rate = |from: usize, to: usize, i: usize| {
            let (from, to) = (readings[from], readings[to]);
            (to.1[i] - from.1[i]) / (to.0 - from.0).as_secs_f64()
        };
        let last = readings.len() - 1;
        let worst = (0..last).map(|second| rate(second, second + 1, 0)).fold(f64::MAX, f64::min);
        [rate(0, last, 0), worst, rate(0, last, 1), rate(0, last, 2)]
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.sim.kill().ok();
        self.sim.wait().ok();
    }
}

fn rate(browser: &Browser) {
    let live = Live::open(browser);
    println!(
        "| View at 640×480 | Frames drawn a second | In the worst second | Viewer's cores | Camera's cores |\n|---|---|---|---|---|"
    );
    let views = [
        ("Picture", "p"),
        ("An exposure", "1"),
        ("Contribution", "c"),
        ("Ghosts off and on", "g"),
        ("Picture under the pointer", "p"),
    ];
    for (name, key) in views {
        browser.press(key);
        browser.hover(if name.ends_with("pointer") { "#picture" } else { "h1" }, [0.3, 0.5]);
        sleep(Duration::from_secs(2));
        let [mean, worst, viewer, camera] = live.watch(browser, RATE_SECONDS);
        println!("| {name} | {mean:.1} | {worst:.0} | {viewer:.2} | {camera:.2} |");
    }
}

fn memory(browser: &Browser, minutes: usize) {
    let live = Live::open(browser);
    println!(
        "| Minute | Frames drawn a second | Viewer, MB resident | Page's heap, MB | Page's elements |\n|---|---|---|---|---|"
    );
    for minute in 1..=minutes {
        let rates = ["p", "1", "c", "g"].map(|key| {
            browser.press(key);
            live.watch(browser, 15)[0]
        });
        let (rate, resident) =
            (rates.iter().sum::<f64>() / 4.0, resident_megabytes(&live.server.process));
        let heap = browser.heap_bytes() / 1e6;
        let elements = browser.run("document.querySelectorAll('*').length");
        println!("| {minute} | {rate:.1} | {resident:.0} | {heap:.1} | {elements} |");
    }
}

fn stroke(browser: &Browser) {
    let (folder, mut list) = (TempDir::new().unwrap(), String::new());
    let bracket = hdrcam_sim::scene::moving_bracket(BRACKET_SIZE.0, BRACKET_SIZE.1);
    for (k, exposure) in bracket.exposures().iter().enumerate() {
        let picture = exposure_picture(&exposure.frame, &Recipe::for_bracket(&bracket));
        fs::write(folder.path().join(format!("{k}.png")), png_bytes(&picture).unwrap()).unwrap();
        list += &format!("{k}.png {}\n", exposure.shutter.seconds());
    }
    fs::write(folder.path().join("times.txt"), list).unwrap();
    let server = Server::start(&mut hdrcam(&folder, "view times.txt"));
    browser.open(&server.url);
    browser.run(TIME_STROKES);
    browser.wait_for("document.querySelector('#ink-0')");
    browser.press("0");

    println!(
        "| A stroke on 3264×2448, in two panes | Median, ms | Worst, ms | Viewer's processor time, ms |\n|---|---|---|---|"
    );
    for (name, operator, zoom, length) in [
        ("A tenth of the pane", "reinhard", "f", 0.1),
        ("The same at 1:1", "reinhard", "a", 0.1),
        ("The same with guided", "guided", "f", 0.1),
        ("The same with reinhard-local", "reinhard-local", "f", 0.1),
        ("Half the pane in one jump", "reinhard", "f", 0.5),
    ] {
        browser.run(&format!("document.querySelectorAll('.operator').forEach((own) => {{ own.value = '{operator}'; own.onchange(); }})"));
        browser.press(zoom);
        browser.wait_for("document.querySelectorAll('.pane[aria-busy=false]').length === 2");
        let used = processor_seconds(&server.process);
        let mut times = [0.0; STROKES];
        for (i, time) in times.iter_mut().enumerate() {
            let from = [0.05 + 0.02 * i as f64, 0.3];
            browser.drag("#left .stage", &[from, [from[0] + 0.8 * length, from[1] + 0.6 * length]]);
            // Asking the page meanwhile would slow it.
            sleep(Duration::from_millis(500));
            let is_done =
                "!document.querySelector('[aria-busy=true]') && window.drawn > window.moved";
            *time = browser
                .wait_for(&format!("{is_done} && window.drawn - window.moved"))
                .as_f64()
                .unwrap();
        }
        times.sort_by(f64::total_cmp);
        let each = 1e3 * (processor_seconds(&server.process) - used) / STROKES as f64;
        println!("| {name} | {:.0} | {:.0} | {each:.0} |", times[STROKES / 2], times[STROKES - 1]);
    }
    println!("\nThe viewer then holds {:.0} MB.", resident_megabytes(&server.process));
}

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let minutes = words.iter().find_map(|word| word.parse().ok()).unwrap_or(10);
    let run = |name: &str, part: &dyn Fn(&Browser)| {
        if words.is_empty() || words.iter().any(|word| word == name) {
            part(&Browser::start());
            println!();
        }
    };
    run("rate", &rate);
    run("stroke", &stroke);
    run("memory", &|browser| memory(browser, minutes));
}
