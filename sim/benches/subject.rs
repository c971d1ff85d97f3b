//! Times a sensor frame of the moving room, beside ray tracing it afresh.

use std::hint::black_box;
use std::time::Instant;

use hdrcam_model::Shutter;
use hdrcam_sim::scene::{self, FRAME_INTERVAL, MIDDLE_SHUTTER};
use hdrcam_sim::sensor::Sensor;
use hdrcam_sim::subject::{Conditions, Scene, Subject};

/// The median milliseconds that `take` needs for a frame, given its number and its moment.
fn median<T>(frames: u64, take: impl Fn(u64, f64) -> T) -> f64 {
    let time = |frame| {
        let started = Instant::now();
        black_box(take(frame, frame as f64 * FRAME_INTERVAL));
        started.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..frames).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let shutter = Shutter::from_seconds(MIDDLE_SHUTTER)?;
    for (width, height) in [(640, 480), (1280, 1024)] {
        let subject = Subject::new(Scene::Room, Conditions::default());
        let expose = |frame, seconds| subject.expose((width, height), seconds, shutter, frame);
        let (first, later) = (median(1, expose), median(121, expose));
        let traced = median(3, |frame, seconds| {
            Sensor::default().expose(&scene::room(width, height, seconds), shutter, frame)
        });
        println!(
            "{width}x{height}: {later:.1} ms a frame after {first:.0} for the first; \
             ray traced, {traced:.0}"
        );
    }
    Ok(())
}
