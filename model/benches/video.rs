//! Times the plain golden model beside the fast one, and the stream's formats, on one thread.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use hdrcam_model::camera::{self, Reference, SENSOR_BITS, SENSOR_PATTERN, SensorFrame, Setup};
use hdrcam_model::camera::{Shift, format};
use hdrcam_model::fixed::{Settings, Tables};
use hdrcam_model::golden::fast::{self, InstructionSet};
use hdrcam_model::golden::{self, INITIAL_AVERAGE, Window};
use hdrcam_model::{Frame, Image, InputKind, Recipe, Shutter};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const TICKS: [u32; 3] = [64, 512, 4096];
/// The kernel counts CPU time in ticks of a few milliseconds, so runs are timed in batches.
const BATCH: Duration = Duration::from_millis(200);
const BATCHES: usize = 3;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // All the work must fall on the thread that is timed.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    for (width, height) in [(640, 480), (1280, 1024)] {
        println!("{width}x{height}, {} exposures, CPU time on one thread", TICKS.len());
        compare(width, height);
    }
    Ok(())
}

fn compare(width: usize, height: usize) {
    let recipe = Recipe::new(InputKind::Bayer, SENSOR_BITS as u32, TICKS.len());
    let shutters: Vec<_> = TICKS.iter().flat_map(|&t| Shutter::from_seconds(t.into())).collect();
    let settings = Settings::new(&recipe, (width, height), &shutters, SENSOR_PATTERN);
    let tables = Tables::new(&recipe, SENSOR_BITS);
    let taken = [0, 1, 2].map(|set| photograph(set, width, height));
    let frames = taken.each_ref().map(|f| Frame::Bayer(Image::clone(&f.mosaic), SENSOR_PATTERN));
    let windows = std::array::from_fn(|_| Window::whole(width, height));
    let average = Some(INITIAL_AVERAGE);

    let plain = time("plain", || {
        golden::run_frame_within(&frames, &settings, &tables, SENSOR_BITS, average, &windows)
    });
    for set in InstructionSet::available() {
        let fast = time(&format!("fast, {set}"), || {
            fast::run_frame_on(set, &frames, &settings, &tables, SENSOR_BITS, average, &windows)
        });
        assert!(fast.as_ref() == Some(&plain), "{set} differs from the plain path");
    }

    let setup = Setup {
        capacity: TICKS.len(),
        unit_ticks: TICKS[2],
        reference: Reference::Middle,
        shifts: [(3, -2), (0, 0), (-4, 1), (0, 0)].map(|(dx, dy)| Shift { dx, dy }),
        positions: None,
        core: settings,
    };
    time("camera::merge", || camera::merge(&taken, &setup, &tables, INITIAL_AVERAGE));
    let mosaic = time("bayer8", || format::bayer8(&plain.display));
    time("picture_of_bayer8", || format::picture_of_bayer8(&mosaic, width, height));
    let logs = time("log_rgb32", || format::log_rgb32(&plain.hdr));
    time("radiance_of_log_rgb32", || format::radiance_of_log_rgb32(&logs, width, height, 1.0));
}

/// Noisy waves of light over twelve stops, which move from one set to the next.
fn photograph(set: usize, width: usize, height: usize) -> SensorFrame {
    let mut random = SmallRng::seed_from_u64(set as u64);
    let mosaic = Image::from_fn(width, height, |x, y| {
        let stops = 6.0 * ((x + 2 * set) as f64 / 37.0).sin() * (y as f64 / 53.0).cos() - 1.5;
        let tint = [0.6, 1.0, 0.8][SENSOR_PATTERN.channel_at(x, y)];
        let code = stops.exp2() * tint * f64::from(TICKS[set]) / 2.0;
        (code + (1.0 + code / 4.0).sqrt() * random.random_range(-1.0..1.0)).min(1023.0) as u16
    });
    SensorFrame {
        number: set as u32,
        set,
        ticks: TICKS[set],
        first_line: 0,
        mosaic: Arc::new(mosaic),
    }
}

/// Prints the CPU time that `work` takes, and returns what it gives.
fn time<T>(name: &str, work: impl Fn() -> T) -> T {
    let result = work();
    let batch = |_| {
        let (started, mut runs) = (cpu_time(), 0);
        while cpu_time() - started < BATCH {
            black_box(work());
            runs += 1;
        }
        (cpu_time() - started).as_secs_f64() * 1e3 / f64::from(runs)
    };
    let mut times: [f64; BATCHES] = std::array::from_fn(batch);
    times.sort_by(f64::total_cmp);
    let (least, median, most) = (times[0], times[BATCHES / 2], times[BATCHES - 1]);
    println!("  {name:<22}{median:8.2} ms a frame (from {least:.2} to {most:.2})");
    result
}

/// How long this thread has run. Unlike elapsed time, it leaves out other programs' turns.
fn cpu_time() -> Duration {
    let fields = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = fields.split(' ').next().and_then(|field| field.parse().ok());
    Duration::from_nanos(nanoseconds.expect("this benchmark needs Linux's scheduler statistics"))
}
