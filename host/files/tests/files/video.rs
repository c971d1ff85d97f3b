//! Videos as ffmpeg plays them back, and the names of numbered frames.

use std::fs;
use std::path::Path;
use std::process::Command;

use hdrcam_files::{FileError, FrameRate, FrameSeries, Video, VideoTarget};
use hdrcam_model::Image;

const COLOURS: [[u8; 3]; 5] = [[0; 3], [255; 3], [255, 0, 0], [20, 200, 90], [30, 60, 240]];

fn start(path: &Path) -> Video {
    let (target, rate) = (VideoTarget::from_path(path).unwrap(), FrameRate::from_hertz(29.97));
    let mut video = Video::create(&target, (32, 16), rate.unwrap()).unwrap();
    COLOURS.iter().for_each(|&rgb| video.write(&Image::from_fn(32, 16, |_, _| rgb)).unwrap());
    video
}

#[test]
fn ffmpeg_plays_back_the_colours_that_were_written() {
    let folder = tempfile::tempdir().unwrap();
    for (name, tolerance) in [("a.y4m", 1), ("-a b:100%.mp4", 5)] {
        let path = folder.path().join(name);
        start(&path).finish().unwrap();
        let mut player = Command::new("ffmpeg");
        player.arg("-i").arg(&path).args("-f rawvideo -pix_fmt rgb24 -".split(' '));
        let played = player.output().expect("make test-tools installs ffmpeg");
        assert!(String::from_utf8_lossy(&played.stderr).contains("29.97 fps"));
        let written = COLOURS.map(|rgb| rgb.repeat(32 * 16)).concat();
        assert_eq!(played.stdout.len(), written.len(), "{name}");
        let worst = written.iter().zip(&played.stdout).map(|(a, b)| a.abs_diff(*b)).max();
        assert!(worst <= Some(tolerance), "{name} is off by {worst:?}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn an_unfinished_or_impossible_video_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.y4m", "a.mkv"] {
        let other_size = start(&folder.path().join(name)).write(&Image::new(1, 1, vec![[0; 3]]));
        assert!(matches!(other_size, Err(FileError::FrameSize { .. })));
    }
    for name in ["a.xyz", "a.m3u8"] {
        let refused = VideoTarget::from_path(&folder.path().join(name));
        assert!(matches!(refused, Err(FileError::NotAVideo { .. })), "{refused:?}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn frames_are_numbered_as_their_name_says() {
    let series = |name: &str| FrameSeries::from_path(Path::new(name), "exr");
    for (name, twelfth) in [
        ("clip/f%04d.png", "clip/f0012.png"),
        ("50%/%d.EXR", "50%/12.EXR"),
        ("a.b.png", "a.b_000012.png"),
        ("clip/", "clip/frame_000012.exr"),
    ] {
        assert_eq!(series(name).unwrap().unwrap().path(12), Path::new(twelfth));
    }
    assert!(series("%d.mp4").unwrap().is_none());
    for wrong in ["%s.png", "%d%d.png", "%99999999999999999999d.png", "100%.png"] {
        assert!(matches!(series(wrong), Err(FileError::FramePattern { .. })), "{wrong}");
    }
}
