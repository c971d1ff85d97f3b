//! The live view's server, on a virtual camera.

use std::collections::BTreeSet;
use std::io::Write;
use std::net::TcpStream;
use std::thread;

use hdrcam_link::{Feature, PixelFormat, Replica};
use serde_json::{Value, json};

use super::server::Server;
use crate::browser::eventually;
use crate::camera_support::Rig;
use crate::support::picture;

pub const STILL: &str = "--engine model --size 96x64 --motion 0 --noise 0";

#[track_caller]
pub fn status_when(server: &Server, query: &str, is_met: impl Fn(&Value) -> bool) -> Value {
    eventually(|| Some(server.frame(query).0).filter(&is_met))
}

pub fn watching(rig: &Rig) -> Server {
    let server = Server::start(&mut rig.hdrcam("view"));
    status_when(&server, "", |status| status["view"] == "picture");
    server
}

#[test]
fn the_replica_has_the_cameras_bits() {
    let rig = Rig::start(STILL);
    rig.run("set BlackCode=8 --response gamma:1.1 ToneAverageMin=11000 ToneAverageMax=11000");
    rig.run("exposure 1/4000,1/500,1/60");
    for settings in [
        "BalanceRatio=1.9,1,1.4 ToneKey=0.3 ShiftX=3,0,-2 ShiftY=-1,0,4",
        "Deghost=Paper Reference=Exposure0 ColorTransformationValue=1.2,-0.2 ToneWhitePoint=4",
        "Deghost=None ExposureWindowTop=8,20 ExposureWindowHeight=24,32",
    ] {
        rig.run(&format!("set {settings}"));
        let control = rig.camera().control().unwrap();
        let frame = |format| {
            let mut stream = control.stream(format).unwrap();
            // New windows take as long as new times to fill the store.
            (0..8).map(|_| stream.current_frame(drop).unwrap()).last().unwrap()
        };
        let (replica, raw) = (Replica::new(&control).unwrap(), frame(PixelFormat::Raw10));
        let merged = replica.merge(&raw).unwrap();
        for x in 0..96 {
            let (first, part) = replica.merge_around(&raw, x..x + 1).unwrap();
            assert!((0..64).all(|y| part.hdr.at(x - first, y) == merged.hdr.at(x, y)), "{x}");
        }
        assert!(Some(merged.display) == frame(PixelFormat::Rgb8).picture(), "{settings}");
        assert!(Some(Replica::radiance(&merged.hdr)) == frame(PixelFormat::LogRgb32).radiance());
    }
}

#[test]
fn the_probe_and_a_saved_frame_agree_with_capture() {
    let rig = Rig::start(STILL);
    rig.run("exposure 1/4000,1/500,1/60");
    rig.run("capture -o captured.pfm");
    let read = |name| hdrcam_files::read_radiance(&rig.folder.path(name)).unwrap();
    let server = watching(&rig);
    let probe =
        status_when(&server, "x=0.25&y=0.75", |status| status["probe"].is_object())["probe"].take();
    assert_eq!(probe["place"], json!([24, 48]));
    assert_eq!(
        serde_json::from_value::<[f32; 3]>(probe["radiance"].clone()).unwrap(),
        read("captured.pfm").at(24, 48)
    );

    for name in ["frame-001.exr", "frame-002.exr"] {
        assert_eq!(server.post("live/save", Value::Null).unwrap()[0], name);
        assert!(read(name) == read("captured.pfm"));
    }
    assert_eq!(picture(&rig.folder.path("frame-002.png")).size(), (96, 64));
}

#[test]
fn controls_reach_the_camera_and_wrong_ones_change_nothing() {
    let rig = Rig::start(STILL);
    let server = watching(&rig);
    let features = json!({"Deghost": "Paper", "ToneKey": "0.25", "BalanceRatio.2": "2"});
    server.post("live/set", json!({"features": features, "shutters": "2 ms, 250 µs"})).unwrap();
    for (change, cause) in [
        (json!({"features": {"Deghost": "None", "ToneKey": "7"}}), "ToneKey"),
        (json!({"features": {"DeviceUserID": "mine"}}), "does not set DeviceUserID"),
        (json!({"shutters": "1/60,5"}), "5"),
        (json!({"shutters": "1ms,2ms,3ms,4ms"}), "3"),
        (json!({"shutters": "soon"}), "soon"),
        (json!({"align": "sideways"}), "registration"),
    ] {
        let said = server.post("live/set", change).unwrap_err();
        assert!(said.contains(cause), "{said}");
    }
    let held = rig.json("get Deghost ToneKey BalanceRatio ExposureAuto");
    assert_eq!(
        held,
        json!({"Deghost": "Paper", "ToneKey": 0.25, "BalanceRatio": [1.0, 1.0, 2.0], "ExposureAuto": "Off"})
    );
    assert_eq!(rig.run("exposure"), "249.96us, 2ms\n");
}

#[test]
fn a_page_that_reads_nothing_does_not_stall_the_loop() {
    let rig = Rig::start(&format!("{STILL} --light 5 --switch 0.5"));
    let server = watching(&rig);
    server.post("live/set", json!({"plans": true})).unwrap();
    let host = server.url.trim_start_matches("http://");
    let mut stalled = TcpStream::connect(host).unwrap();
    let request = format!("GET /api/live/frame HTTP/1.1\r\nHost: {host}\r\n\r\n");
    stalled.write_all(request.repeat(1000).as_bytes()).unwrap();

    let camera = rig.camera();
    for _ in 0..4 {
        let before = camera.shutters().unwrap();
        eventually(|| camera.shutters().ok().filter(|now| *now != before));
    }
    assert_eq!(camera.read([Feature::Auto]).unwrap(), [0]);
}

#[test]
fn the_trace_shows_shake_and_an_unwatched_camera_is_left_as_it_was() {
    let rig = Rig::start("--engine model --size 192x128 --shake 6");
    let settings = || rig.json("get PixelFormat ThresholdLow ChunkModeActive PositionFrame");
    let (before, server) = (settings(), watching(&rig));
    status_when(&server, "", |status| {
        let has_moved = |kind: usize, frame: &Value| frame[kind][0].as_f64().unwrap().abs() > 1.0;
        status["motion"]
            .as_array()
            .unwrap()
            .iter()
            .any(|frame| has_moved(0, frame) && has_moved(1, frame))
    });
    // It is asked for frames all the while, since it soon frees a camera that nobody watches.
    thread::scope(|scope| {
        let refused = scope.spawn(|| rig.fails("set ToneKey=0.2", 1, &["busy"]));
        status_when(&server, "", |_| refused.is_finished());
    });
    eventually(|| rig.camera().control().ok());
    assert_eq!(settings(), before);
}

#[test]
fn a_recording_ends_whole_at_its_button_and_at_ctrl_c() {
    let rig = Rig::start(STILL);
    let server = watching(&rig);
    let record = |container| {
        server.post("live/record", json!(container)).unwrap();
        status_when(&server, "", |status| {
            status["recording"].as_u64() > Some(3) && status["view"] == "picture"
        });
    };
    record("exr");
    assert!(server.post("live/save", Value::Null).unwrap_err().contains("during a recording"));
    server.post("live/record", Value::Null).unwrap();
    let ended = status_when(&server, "", |status| status["recording"].is_null());
    let count = std::fs::read_dir(rig.folder.path("recording-001")).unwrap().count();
    let said = ended["recorded"]["Ok"].as_str().unwrap();
    assert!(said.starts_with(&format!("Recorded {count} frames to recording-001")), "{said}");

    record("y4m");
    server.interrupt();
    let video = rig.folder.read("recording-002.y4m");
    let frames = video.len() - video.iter().position(|&byte| byte == b'\n').unwrap() - 1;
    assert!(frames > 0 && frames.is_multiple_of("FRAME\n".len() + 3 * 96 * 64));
    rig.run("set ToneKey=0.2");
}

#[test]
fn the_histogram_of_green_has_the_pixels_where_a_capture_has_them() {
    let rig = Rig::start(STILL);
    rig.run("exposure 1/8000,1/500,1/60");
    rig.run("capture -o captured.pfm");
    let captured = hdrcam_files::read_radiance(&rig.folder.path("captured.pfm")).unwrap();
    let mut greens = Vec::from_iter(captured.pixels().iter().map(|pixel| pixel[1].log2()));
    greens.sort_by(f32::total_cmp);
    rig.run("set BalanceRatio=2,4,1");
    let status = status_when(&watching(&rig), "", |status| status["frame"].is_object());
    let bins: Vec<[f32; 2]> = serde_json::from_value(status["frame"]["histogram"].clone()).unwrap();
    for part in [0.05, 0.25, 0.5, 0.75, 0.95] {
        let mut sum = 0.0;
        let reaches = |bin: &&[f32; 2]| {
            sum += bin[1];
            sum >= part
        };
        let (found, green) = (bins.iter().find(reaches), greens[(part * 96.0 * 64.0) as usize]);
        assert!((found.unwrap()[0] - green).abs() < 0.25, "{part}: {found:?}, not {green}");
    }
}

#[test]
fn the_contribution_map_has_only_the_legend_s_colours() {
    let rig = Rig::start(STILL);
    let server = watching(&rig);
    let (status, png) = eventually(|| {
        Some(server.frame("view=contribution")).filter(|sent| sent.0["view"] == "contribution")
    });
    let map = image::load_from_memory(&png).unwrap().into_rgb8();
    let used: BTreeSet<_> = map.pixels().map(|pixel| pixel.0).collect();
    let legend: BTreeSet<_> = serde_json::from_value(status["frame"]["colours"].clone()).unwrap();
    assert!(used.len() > 1 && used.is_subset(&legend), "{used:?}");
}
