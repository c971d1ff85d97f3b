//! The commands for cameras, against the golden model behind the camera's protocol.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use hdrcam_files::read_radiance;
use hdrcam_link::{PixelFormat, StreamOptions};
use serde_json::json;

use crate::aravis::Namespace;
use crate::camera_support::Rig;
use crate::limit::{Limit, output};
use crate::support::{picture, succeeds};

const PIXELS: usize = 64 * 48;

/// Every frame of it shows the same.
fn still_rig() -> Rig {
    let rig = Rig::start("--engine model --size 64x48 --motion 0 --noise 0");
    rig.run("exposure 1/4096,1/512,1/64 --wait");
    rig
}

/// Starts `record` as a shell would, in a group of its own, and waits until it shows progress.
fn recording(rig: &Rig, flags: &str) -> (Child, Limit) {
    let mut command = rig.hdrcam(&format!("record {flags}"));
    command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let limit = Limit::on(&child);
    let mut said = BufReader::new(child.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
    assert!(said.any(|line| line.starts_with("recording: ")));
    (child, limit)
}

fn frames_played(rig: &Rig, name: &str) -> usize {
    let flags = format!("-loglevel error -i {name} -f rawvideo -pix_fmt gray -");
    let played = output(&mut rig.folder.program("ffmpeg", &flags));
    assert!(played.status.success() && played.stderr.is_empty(), "{played:?}");
    played.stdout.len() / PIXELS
}

#[test]
fn shutters_set_on_one_link_are_read_on_the_other() {
    cross_links(&still_rig());
}

#[test]
fn the_same_holds_for_the_gateware() {
    cross_links(&Rig::start("--engine rtl --size 64x48"));
}

fn cross_links(rig: &Rig) {
    for (writer, reader, times, ticks) in [
        (&rig.udp, &rig.serial, "1/60,1/4000,1/500", &[1781, 14_250, 118_750][..]),
        (&rig.serial, &rig.udp, "4ms,100us", &[713, 28_500]),
    ] {
        let seconds: Vec<_> = ticks.iter().map(|&ticks| f64::from(ticks) / 7_125_000.0).collect();
        let said = rig.run(&format!("exposure {times} --wait --json --camera {writer}"));
        let expected = json!({"shutters": seconds, "latest_frame": seconds, "camera_auto": false});
        assert_eq!(said.trim(), expected.to_string());
        assert_eq!(rig.run(&format!("exposure --json --camera {reader}")), said);
    }
    assert_eq!(rig.run("exposure"), "100.07us, 4ms\n");
}

#[test]
fn features_are_set_read_saved_and_loaded() {
    let (rig, other) = (still_rig(), still_rig());
    let said = rig.run("set tonekey=0.25 BalanceRatio=2,1,1.5 BlackCode=16 --response gamma:1.1");
    assert_eq!(said, "BlackCode = 16\nBalanceRatio = 2,1,1.5\nToneKey = 0.25\nloaded the tables\n");
    assert_eq!(rig.run("get BalanceRatio.Blue"), "1.5\n");
    assert_eq!(rig.json("get Width Deghost"), json!({"Width": 64, "Deghost": "Adaptive"}));
    assert!(rig.run("get").contains("\nAcquisitionFrameRate = 60 Hz\n"));

    rig.run("get --save a.toml");
    fs::write(other.folder.path("a.toml"), rig.folder.read("a.toml")).unwrap();
    other.run(&format!("set --load a.toml --camera {}", other.serial));
    other.run("get --save b.toml");
    assert_eq!(other.folder.read("b.toml"), rig.folder.read("a.toml"));
    let info = other.json("info");
    assert_eq!((&info["width"], &info["controlled"]), (&json!(64), &json!(false)));
    assert_eq!(info["counters"]["CommandsRefused"], 0);
    assert_eq!(info["sensor_signature"], 0x8070_d05a_u32);
    let listed = rig.json(&format!("list {} {}", rig.udp, rig.serial));
    assert_eq!(listed["cameras"][1]["address"], rig.serial);
}

#[test]
fn captured_radiance_is_what_merge_makes_of_the_captured_exposures() {
    let rig = still_rig();
    let before = rig.camera().settings().unwrap();
    let captured = rig.json("capture -o a.exr -o a.png -o a.pfm --raw raw");
    assert_eq!(rig.camera().settings().unwrap(), before);
    assert_eq!(captured["shutters"], rig.json("exposure")["shutters"]);
    assert_eq!(captured["reference"], 1);
    assert!(captured["frames"][2]["frame"].as_u64() > captured["frame"].as_u64());

    rig.run("merge raw --bayer bggr --bits 10 --engine model --noise 12000,9.5 -o b.exr -o b.png");
    let [taken, merged] =
        ["a.exr", "b.exr"].map(|name| read_radiance(&rig.folder.path(name)).unwrap());
    assert_eq!(taken, read_radiance(&rig.folder.path("a.pfm")).unwrap());
    let pairs = taken.pixels().iter().zip(merged.pixels());
    pairs.for_each(|(&a, &b)| crate::support::assert_near(a, b, 0.03, "LogRGB32's steps"));
    let [taken, merged] = ["a.png", "b.png"].map(|name| picture(&rig.folder.path(name)));
    let codes = taken.pixels().as_flattened().iter().zip(merged.pixels().as_flattened());
    assert!(codes.map(|(a, b)| a.abs_diff(*b)).max() <= Some(2));
}

#[test]
fn statistics_come_with_a_frame_of_any_format() {
    let rig = still_rig();
    let control = rig.camera().control().unwrap();
    let _limit = Limit::on_camera(&control);
    let [plain, raw] = [PixelFormat::Bayer8, PixelFormat::Raw10].map(|format| {
        control.capture(StreamOptions { format, statistics: true }).unwrap().statistics().unwrap()
    });
    assert_eq!(plain.radiance.histogram.iter().sum::<u32>(), PIXELS as u32);
    assert_eq!(plain, raw);
    assert_eq!(control.capture(PixelFormat::Rgb8).unwrap().statistics(), None);
}

#[test]
fn record_writes_frames_y4m_and_video() {
    let rig = still_rig();
    rig.run("capture -o one.exr");
    let recorded = rig.json("record -o clip/%02d.exr --frames 3 --log clip/log.csv");
    assert_eq!((&recorded["frames"], &recorded["last"]), (&json!(3), &json!("clip/02.exr")));
    let radiance = |name| read_radiance(&rig.folder.path(name)).unwrap();
    assert!(radiance("clip/02.exr") == radiance("one.exr"));
    assert_eq!(String::from_utf8(rig.folder.read("clip/log.csv")).unwrap().lines().count(), 4);
    assert_eq!(fs::read_dir(rig.folder.path("clip")).unwrap().count(), 4);

    rig.run("record -o f.png --frames 1 --format bayerrg8");
    assert_eq!(picture(&rig.folder.path("f_000000.png")).size(), (64, 48));
    rig.run("record -o clip.mp4 --frames 16");
    assert_eq!(frames_played(&rig, "clip.mp4"), 16);
    let piped = output(&mut rig.hdrcam("record -o - --frames 4 --json"));
    assert!(piped.stdout.starts_with(b"YUV4MPEG2 W64 H48 ") && piped.status.success());
    let frames = piped.stdout.splitn(2, |&byte| byte == b'\n').last().unwrap();
    assert_eq!(frames.len(), 4 * ("FRAME\n".len() + 3 * PIXELS));
    assert_eq!(
        rig.run("get PixelFormat ChunkModeActive"),
        "PixelFormat = BayerRG8\nChunkModeActive = false\n"
    );
}

#[test]
fn ctrl_c_leaves_a_playable_recording_and_a_free_camera() {
    let rig = still_rig();
    let (child, _limit) = recording(&rig, "-o clip.mp4 --rate 30 --json");
    assert_eq!(rig.json("info")["streaming"], true);
    let busy = output(&mut rig.hdrcam("exposure 1ms"));
    assert!(
        busy.status.code() == Some(1) && String::from_utf8_lossy(&busy.stderr).contains("busy")
    );
    succeeds(Command::new("sh").args(["-c", &format!("kill -INT -{}", child.id())]));
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success(), "{ended:?}");
    let recorded: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();
    assert_eq!(recorded["frames"], frames_played(&rig, "clip.mp4"));
    assert_eq!(rig.folder.names().len(), 1);
    assert_eq!(rig.json("get GevCCP PixelFormat"), json!({"GevCCP": 0, "PixelFormat": "BayerRG8"}));
}

#[test]
fn a_closed_pipe_ends_a_recording_well() {
    let rig = still_rig();
    let mut command = rig.hdrcam("record -o -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _limit = Limit::on(&child);
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert!(child.wait_with_output().unwrap().status.success());
    assert_eq!(rig.run("get GevCCP"), "0\n");
}

#[test]
fn a_wrong_call_says_why_and_changes_nothing() {
    let rig = still_rig();
    fs::write(rig.folder.path("wide.toml"), "version = 1\n[features]\nWidth = 9000").unwrap();
    let before = rig.camera().settings().unwrap();
    let over_serial = |command| format!("{command} --camera {}", rig.serial);
    let cases: [(&str, i32, &[&str]); 21] = [
        ("exposure 1/500,2s", 2, &["15.86 us to 1.030 s"]),
        ("exposure 1ms,2ms,3ms,4ms,5ms", 2, &["exposures, not 5"]),
        ("exposure 0", 2, &["15.86 us to 1.030 s"]),
        ("record -o clip/%d.png --log clip/0.png", 2, &[".csv"]),
        ("record -o clip/%d.png --log none/a.csv", 1, &["no folder none"]),
        ("exposure soon", 2, &["`soon`", "1/60"]),
        ("exposure 1ms --follow", 2, &["--follow", "auto"]),
        ("get Widht", 2, &["did you mean Width"]),
        ("set Width", 2, &["FEATURE=VALUE"]),
        ("set Width=32 Height=7", 2, &["Height", "16 to"]),
        ("set Width=32 BlackCode=900 WhiteCode=800", 2, &["not below"]),
        ("set --response gamma:99", 2, &["0.2 to 5"]),
        ("set --load wide.toml", 1, &["wide.toml", "Width", "9000"]),
        ("capture -o a.gif", 2, &["a.gif"]),
        ("capture --raw wide.toml", 2, &["not a folder"]),
        ("record -o a.y4m --format LogRGB32", 2, &[".exr"]),
        (&over_serial("capture -o a.exr"), 2, &["only control", "udp:"]),
        (&over_serial("record -o clip/"), 2, &["only control"]),
        ("info --camera serial:nothing", 1, &["no serial device nothing"]),
        ("info --camera serial:wide.toml", 1, &["not a serial port"]),
        ("info --camera somewhere", 2, &["`somewhere`", "udp:"]),
    ];
    cases.iter().for_each(|(arguments, code, words)| rig.fails(arguments, *code, words));
    rig.folder.fails(rig.hdrcam("info").env_remove("HDRCAM_CAMERA"), 2, &["--camera"]);
    let mut without_ffmpeg = rig.hdrcam("record -o a.mp4");
    rig.folder.fails(
        without_ffmpeg.env("PATH", rig.folder.path("")),
        1,
        &["apt-get install ffmpeg"],
    );
    assert_eq!(rig.camera().settings().unwrap(), before);
}

#[test]
fn list_finds_a_camera_by_broadcast_and_set_follows_it_to_a_new_address() {
    let Some(namespace) = Namespace::with_camera("model") else { return };
    let hdrcam = |line| format!("env -u HDRCAM_CAMERA {} {line}", env!("CARGO_BIN_EXE_hdrcam"));
    namespace.prints(&hdrcam("list"), |said| said.starts_with("udp:10.9.8.7  hdrcam HDR camera"));
    assert!(namespace.run(&hdrcam("list --unicast")).starts_with("note: no camera"));
    namespace.run(&hdrcam("set GevCurrentIPAddress=10.9.8.9 --camera 10.9.8.7"));
    assert_eq!(namespace.run(&hdrcam("get GevCCP --camera 10.9.8.9")), "0\n");
}
