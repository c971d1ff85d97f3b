//! From the sensor's pins, through the camera's Verilog and the host, to files.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use hdrcam_files::{parse_shutters, read_radiance};
use hdrcam_link::{Camera, Event, RecordOptions, Recorder};
use hdrcam_model::camera::SensorFrame;
use hdrcam_model::camera::format::{log_rgb32, radiance_of_log_rgb32};
use hdrcam_model::golden::CoreOutput;
use hdrcam_protocol::camera::Identity;
use hdrcam_protocol::camera::sensor::{TICKS_PER_SECOND, UNIT_TICKS};
use hdrcam_sim::virtual_camera::{ControlPlane, Engine, Options, VirtualCamera};

use crate::limit::Limit;
use crate::support::{Folder, picture};

const SIZE: (usize, usize) = (64, 48);

/// A camera in a moving, noisy scene, and every frame that its sensor has sent.
struct Watched {
    camera: VirtualCamera,
    sensor: Arc<Mutex<BTreeMap<u32, SensorFrame>>>,
    folder: Folder,
}

/// One row of a recording's log, and what the model makes of the same sensor frames.
struct Expected {
    ticks: Vec<u32>,
    output: CoreOutput,
}

impl Watched {
    fn start() -> Self {
        let sensor = Arc::<Mutex<BTreeMap<_, _>>>::default();
        let seen = sensor.clone();
        let mut options = Options::new(Engine::rtl().unwrap());
        options.size = SIZE;
        options.observer = Some(Arc::new(move |frame| {
            seen.lock().unwrap().insert(frame.number, frame.clone());
        }));
        Self { camera: VirtualCamera::start(options).unwrap(), sensor, folder: Folder::new() }
    }

    /// Also holds the times in `log.csv` to those that the sensor really used.
    fn expected(&self) -> Vec<Expected> {
        let log = String::from_utf8(self.folder.read("log.csv")).unwrap();
        let (model, sensor) =
            (ControlPlane::new(&Identity::default()), self.sensor.lock().unwrap());
        let row = |row: &str| {
            let cells: Vec<f64> =
                row.split(',').take(10).filter_map(|cell| cell.parse().ok()).collect();
            let (newest, tone_average) = (cells[1] as u32, cells[5] as u16);
            let frames = Vec::from_iter((newest - 2..=newest).map(|n| sensor[&n].clone()));
            let mut ticks = Vec::from_iter(frames.iter().map(|frame| frame.ticks));
            ticks.sort_unstable();
            assert_eq!(cells[6..], Vec::from_iter(ticks.iter().map(|&t| seconds(t))));
            Expected { ticks, output: model.merge(&frames, tone_average).1.output }
        };
        log.lines().skip(1).map(row).collect()
    }
}

fn seconds(ticks: u32) -> f64 {
    f64::from(ticks) / f64::from(TICKS_PER_SECOND)
}

#[test]
fn recorded_pictures_equal_the_model() {
    let watched = Watched::start();
    let address = watched.camera.network_address();
    watched.folder.json(&format!(
        "record -o %d.png --frames 6 --no-deflicker --log log.csv --camera {address}"
    ));
    let expected = watched.expected();
    assert_eq!(expected.len(), 6);
    assert!(expected[0].output.display != expected[1].output.display);
    for (index, Expected { output, .. }) in expected.iter().enumerate() {
        assert!(
            picture(&watched.folder.path(&format!("{index}.png"))) == output.display,
            "{index}"
        );
    }
    assert_eq!(watched.camera.violations(), [""; 0]);
}

#[test]
fn recorded_radiance_equals_the_model_across_a_change_of_shutters() {
    let watched = Watched::start();
    let camera = Camera::open(&watched.camera.network_address().parse().unwrap()).unwrap();
    let (control, _limit) = (camera.control().unwrap(), Limit::on_camera(&camera));
    let (later, later_ticks) = (parse_shutters("100us,1ms,4ms").unwrap(), [713, 7125, 28_500]);
    control.set_shutters(&parse_shutters("250us,2ms,15ms").unwrap()).unwrap();
    let log = Some(watched.folder.path("log.csv"));
    let options = RecordOptions { frames: Some(1000), log, ..RecordOptions::default() };
    let recorder = Recorder::new(&watched.folder.path("%d.pfm"), options).unwrap();
    let recorded = recorder.run(&control, |event, progress| {
        if progress.frames == 3 {
            control.set_shutters(&later)?;
        }
        if let Event::Frame(frame) = event
            && frame.shutters().iter().map(|time| time.seconds()).eq(later_ticks.map(seconds))
        {
            camera.interrupt_flag().store(true, Ordering::Relaxed);
        }
        Ok(())
    });
    assert_eq!(recorded.unwrap().lost, 0);

    let expected = watched.expected();
    assert!(expected[0].ticks.iter().all(|ticks| !later_ticks.contains(ticks)));
    assert_eq!(expected.last().unwrap().ticks, later_ticks);
    for (index, Expected { output, .. }) in expected.iter().enumerate() {
        let model =
            radiance_of_log_rgb32(&log_rgb32(&output.hdr), SIZE.0, SIZE.1, seconds(UNIT_TICKS));
        let file = read_radiance(&watched.folder.path(&format!("{index}.pfm"))).unwrap();
        assert!(file == model, "{index}");
    }
    assert_eq!(watched.camera.violations(), [""; 0]);
}
