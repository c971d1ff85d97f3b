//! The host's work for each frame of a shaking camera at 1280×1024, replayed with the camera gone.

use std::hint::black_box;
use std::time::Instant;

use hdrcam_algorithms::flicker::Deflicker;
use hdrcam_link::{
    Alignment, Camera, Event, Pilot, PilotOptions, PixelFormat, Planning, StreamOptions,
};
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::virtual_camera::{Engine, Options, VirtualCamera};

const FRAMES: usize = 30;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = Options::new(Engine::Model);
    options.size = (1280, 1024);
    options.subject = Subject::new(Scene::Room, Conditions { shake: 20, ..Conditions::default() });
    let camera = VirtualCamera::start(options)?;
    let control = Camera::open(&camera.network_address().parse()?)?.control()?;
    let mut planning = Planning::new(&control)?;
    while !planning.round(&control)?.is_settled {}
    let whole_loop =
        PilotOptions { plans: true, alignment: Alignment::Measured, is_partial: false };
    let [mut live, mut replay] =
        [Pilot::new(&control, whole_loop)?, Pilot::new(&control, whole_loop)?];

    let mut stream =
        control.stream(StreamOptions { format: PixelFormat::Bayer8, statistics: true })?;
    let mut blocks = Vec::new();
    while blocks.len() < 2 * FRAMES {
        if let Event::Frame(frame) = stream.next_event()? {
            live.steer(&control, &frame)?;
            blocks.push((frame.picture(), frame));
        }
    }
    drop(stream);
    drop(control);
    camera.stop()?;

    let (mut deflicker, mut spent, mut times) = (Deflicker::default(), 0.0, Vec::new());
    for (picture, frame) in &mut blocks {
        let started = Instant::now();
        black_box((
            replay.decide(frame),
            picture.as_mut().map(|picture| deflicker.correct(picture)),
        ));
        spent += 1e3 * started.elapsed().as_secs_f64();
        if !frame.is_trial() {
            times.push(std::mem::take(&mut spent));
        }
    }
    times.sort_by(f64::total_cmp);
    let (median, most) = (times[times.len() / 2], times[times.len() - 1]);
    println!(
        "| Planning, registration and flicker detection for a frame of 1280×1024 | {median:.2} ms, at most {most:.2} | |"
    );
    Ok(())
}
