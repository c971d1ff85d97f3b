//! The end of `hdrcam demo`: a shaking camera pans to the window, with the loop off and on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use hdrcam_algorithms::flicker::Deflicker;
use hdrcam_algorithms::side_by_side;
use hdrcam_files::{FrameRate, Video, VideoTarget};
use hdrcam_link::{
    Alignment, Camera, Event, Feature, PilotOptions, Planning, RecordOptions, Recorder,
};
use hdrcam_model::Srgb8;
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::virtual_camera::{Engine, Options};

use crate::failure::Failure;
use crate::report::tell;

const SIZE: (usize, usize) = (480, 360);
const PAN_SECONDS: f64 = 2.0;
const SHAKE: u8 = 10;
/// Sensor frames, from a little before the pan until it has reached the window.
const FRAMES: std::ops::Range<u32> = 90..210;
const PLAYING_HERTZ: f64 = 30.0;

/// Films on the model engine, since the Verilog would take minutes, and writes into `folder`.
pub fn record(folder: &Path) -> Result<PathBuf, Failure> {
    tell("note", "filming a pan on the camera's model, with the loop off and on");
    let conditions = Conditions { shake: SHAKE, pan: PAN_SECONDS, ..Conditions::default() };
    let subject = Subject::new(Scene::Room, conditions);
    let looped = PilotOptions { plans: true, alignment: Alignment::Measured, is_partial: false };
    let (off, on) = (film(&subject, PilotOptions::default())?, film(&subject, looped)?);

    let path = folder.join("loop.y4m");
    let rate = FrameRate::from_hertz(PLAYING_HERTZ).expect("it is in range");
    let mut video = Video::create(&VideoTarget::from_path(&path)?, (2 * SIZE.0, SIZE.1), rate)?;
    let mut deflicker = Deflicker::default();
    for (number, mut right) in on {
        deflicker.correct(&mut right);
        off.get(&number).map_or(Ok(()), |left| video.write(&side_by_side(&[left, &right])))?;
    }
    video.finish()?;
    Ok(path)
}

/// Both films start with the shutters that suit the dark room.
fn film(subject: &Subject, pilot: PilotOptions) -> Result<BTreeMap<u32, Srgb8>, Failure> {
    let mut options = Options::new(Engine::Model);
    (options.size, options.subject) = (SIZE, subject.clone());
    let virtual_camera = super::start_camera(options)?;
    let address = virtual_camera.network_address().parse().expect("a camera gives its own address");
    let control = Camera::open(&address)?.control()?;
    control.set(Feature::Reference, "Newest")?;
    let mut planning = Planning::new(&control)?;
    while !planning.round(&control)?.is_settled {}

    let mut pictures = BTreeMap::new();
    let recorder = Recorder::without_output(RecordOptions { pilot, ..RecordOptions::default() })?;
    recorder.run(&control, |event, _| {
        if let Event::Frame(frame) = event
            && let Some(number) = frame.exposures().map(|made| made.frame)
        {
            pictures.extend(
                FRAMES.contains(&number).then(|| frame.picture()).flatten().map(|p| (number, p)),
            );
            control.interrupt_flag().store(number >= FRAMES.end, Ordering::Relaxed);
        }
        Ok(())
    })?;
    Ok(pictures)
}
