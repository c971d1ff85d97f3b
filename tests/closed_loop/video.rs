use std::fs;

use hdrcam_files::read_radiance;
use hdrcam_model::{Image, Radiance, Shutter};
use hdrcam_sim::scene::{FRAME_INTERVAL, SHORT_SHUTTER, SHUTTERS};
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use serde_json::{Value, json};

use super::film::NOISY;
use crate::limit::output;
use crate::support::{Folder, assert_near, photograph, psnr_mu, succeeds};

const SIZE: (usize, usize) = (128, 96);
const MOSAICS: &str = "--bayer bggr --bits 10";

/// The room's first frames, as 10-bit mosaics with a list of their times.
pub fn recording(size: (usize, usize), frames: usize, conditions: Conditions) -> Folder {
    let subject = Subject::new(Scene::Room, conditions);
    let frame = |k: usize| {
        let shutter = Shutter::from_seconds(SHUTTERS[k % 3]).unwrap();
        (shutter.seconds(), subject.expose(size, k as f64 * FRAME_INTERVAL, shutter, k as u64))
    };
    Folder::with_mosaics(&Vec::from_iter((0..frames).map(frame)))
}

#[test]
fn the_gateware_and_the_model_make_the_same_video() {
    let folder = recording(SIZE, 7, Conditions { shake: 6, ..Conditions::default() });
    for engine in ["rtl", "model", "float"] {
        let said =
            folder.json(&format!("video times.txt {MOSAICS} --engine {engine} -o {engine}.y4m"));
        assert_eq!(said["frames"], 5);
    }
    assert!(folder.read("rtl.y4m") == folder.read("model.y4m"));
    assert_eq!(folder.read("float.y4m").len(), folder.read("model.y4m").len());
}

#[test]
fn registered_frames_are_as_good_as_a_tripods() {
    let score = |(shake, align): (u8, &str)| {
        let conditions = Conditions { shake, ..NOISY };
        let folder = recording(SIZE, 6, conditions);
        folder.json(&format!("video times.txt {MOSAICS} --deghost none --align {align} -o %d.pfm"));
        let truth = Subject::new(Scene::Room, conditions).truth(SIZE, 4.0 * FRAME_INTERVAL);
        psnr_mu(&read_radiance(&folder.path("3.pfm")).unwrap(), &truth, SHORT_SHUTTER)
    };
    let [tripod, shaken, registered] = [(0, "none"), (12, "none"), (12, "shift")].map(score);
    assert!(registered > tripod - 1.0 && shaken < tripod - 2.0, "{tripod} {shaken} {registered}");
}

#[test]
fn a_video_file_gives_what_its_frames_give() {
    let folder = recording(SIZE, 7, Conditions::default());
    succeeds(
        &mut folder.program("ffmpeg", "-loglevel error -framerate 24 -i %d.png -c:v ffv1 in.mkv"),
    );
    folder.json(&format!("video in.mkv --times 1/4096,1/512,1/64 {MOSAICS} -o file.y4m"));
    folder.json(&format!("video . {MOSAICS} --rate 24 -o frames.y4m"));
    assert!(folder.read("file.y4m") == folder.read("frames.y4m"));
    folder.fails(&mut folder.hdrcam("video in.mkv -o a.y4m"), 2, &["in.mkv", "--times"]);
    folder.fails(&mut folder.hdrcam("video in.mkv --times 1,2 -o in.mkv"), 2, &["in.mkv"]);
    fs::write(folder.path("text.mp4"), "not a video").unwrap();
    folder.fails(&mut folder.hdrcam("video text.mp4 --times 1,2 -o a.y4m"), 1, &["text.mp4"]);
}

#[test]
fn an_unreadable_frame_is_named_and_the_video_before_it_plays() {
    let folder = recording(SIZE, 9, Conditions::default());
    fs::write(folder.path("6.png"), &folder.read("6.png")[..900]).unwrap();
    for name in ["a.y4m", "a.mp4"] {
        let ran = output(&mut folder.hdrcam(&format!("video times.txt {MOSAICS} -o {name}")));
        let said = String::from_utf8_lossy(&ran.stderr);
        assert!(
            ran.status.code() == Some(1)
                && said.contains("6.png")
                && said.contains("after 4 frames"),
            "{said}"
        );
        let flags = format!("-loglevel error -i {name} -f rawvideo -pix_fmt gray -");
        let played = output(&mut folder.program("ffmpeg", &flags));
        assert_eq!((played.stdout.len(), played.stderr.len()), (4 * SIZE.0 * SIZE.1, 0));
    }
    folder.fails(
        &mut folder.hdrcam(&format!("video 0.png 1.png --times 1,2,3 {MOSAICS} -o b.y4m")),
        1,
        &["fewer frames"],
    );
}

const TIMES: [f64; 3] = [0.001, 0.008, 0.064];

/// A still scene that every exposure sees a part of, filmed at these `places` of [`TIMES`].
fn filmed(places: &[usize]) -> (Folder, Radiance) {
    let scene = Image::from_fn(96, 64, |x, y| {
        [(2.0 + x as f32 / 13.0 + (y as f32 / 5.0).sin() / 4.0).exp2(); 3]
    });
    (photograph(&scene, &Vec::from_iter(places.iter().map(|&place| TIMES[place]))), scene)
}

#[test]
fn every_frame_is_the_scene_though_some_were_dropped_or_repeated() {
    let (folder, scene) = filmed(&[1, 2, 0, 1, 2, 1, 2, 0, 0, 1, 2, 0]);
    // The list has the true times, and the flag has not.
    for (flag, out_of_turn) in [("--times 0.001,0.008,0.064", &[0, 5, 8][..]), ("", &[])] {
        let call = format!("video times.txt {flag} --response linear -o clip/%d.pfm --json");
        let (report, said) = succeeds(&mut folder.hdrcam(&call));
        let report: Value = serde_json::from_str(&report).unwrap();
        assert_eq!(
            (&report["frames"], &report["out_of_turn_frames"]),
            (&json!(10), &json!(out_of_turn))
        );
        let notes = Vec::from_iter(said.lines().filter(|line| line.starts_with("note: ")));
        assert_eq!(notes.len(), out_of_turn.len(), "{said}");
        assert!(
            notes.iter().zip(out_of_turn).all(|(note, k)| note.contains(&format!("{k}.png took")))
        );
        assert!(!said.contains("contradict"), "{said}");
        for index in 0..10 {
            let merged = read_radiance(&folder.path(&format!("clip/{index}.pfm"))).unwrap();
            let pairs = merged.pixels().iter().zip(scene.pixels());
            pairs.for_each(|(&own, &truth)| assert_near(own, truth, 0.1, flag));
        }
    }
}

#[test]
fn times_that_no_order_makes_fit_are_warned_of() {
    for (places, times) in [([1; 8], "1ms,8ms"), ([0, 1, 0, 1, 0, 1, 0, 1], "2ms,2ms")] {
        let call = format!("video times.txt --times {times} --response linear -o a.y4m");
        let said = succeeds(&mut filmed(&places).0.hdrcam(&call)).1;
        assert!(said.contains("warning: the times contradict the pixels"), "{said}");
    }
}
