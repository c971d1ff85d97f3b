//! Recordings that meet losses and failures.

use std::fs;
use std::sync::atomic::Ordering;

use hdrcam_link::{Feature, PixelFormat, RecordOptions, Recorder};

use crate::assert_says;
use crate::mock::Mock;

/// Sends frames 1 to 7, of which 3 lacks a packet and 5 is missing, and then nothing.
fn lossy() -> Mock {
    let mock = Mock::streaming(|state| {
        let mut frames = [1, 2, 3, 4, 6, 7].map(|block| state.frame(block));
        frames[2].remove(2);
        frames.concat()
    });
    mock.state().set(Feature::Height, 16);
    mock
}

#[test]
fn lost_frames_are_left_out_counted_and_logged() {
    let (mock, folder) = (lossy(), tempfile::tempdir().unwrap());
    let (video, log) = (folder.path().join("clip.y4m"), folder.path().join("clip.csv"));
    let options = RecordOptions { frames: Some(4), log: Some(log.clone()), ..Default::default() };
    let recorder = Recorder::new(&video, options).unwrap();
    let progress = recorder.run(&mock.open().control().unwrap(), |_, _| Ok(())).unwrap();
    assert_eq!((progress.frames, progress.lost, progress.skipped), (4, 2, 0));
    assert!(fs::read(video).unwrap().starts_with(b"YUV4MPEG2 W64 H16 F50:1 "));
    let log = fs::read_to_string(log).unwrap();
    let starts = [
        "index,frame,seconds,lost_before,",
        "0,1,0.02,0,",
        "1,2,0.04,0,",
        "2,4,0.08,1,",
        "3,6,0.12,1,",
    ];
    assert_eq!(log.lines().count(), starts.len());
    assert!(log.lines().zip(starts).all(|(row, start)| row.starts_with(start)), "{log}");
}

#[test]
fn a_failure_or_an_interrupt_keeps_the_frames_before_it() {
    for is_interrupt in [false, true] {
        let (mock, folder) = (lossy(), tempfile::tempdir().unwrap());
        let (video, control) = (folder.path().join("clip.y4m"), mock.open().control().unwrap());
        let recorder = Recorder::new(&video, RecordOptions::default()).unwrap();
        let ended = recorder.run(&control, |_, progress| {
            match progress.frames {
                5 if is_interrupt => control.interrupt_flag().store(true, Ordering::Relaxed),
                5 => mock.state().lapse(),
                _ => {}
            }
            Ok(())
        });
        assert_eq!(ended.is_ok(), is_interrupt, "{ended:?}");
        let bytes = fs::read(video).unwrap();
        let frames = bytes.splitn(2, |&byte| byte == b'\n').last().unwrap();
        assert_eq!(frames.len(), 5 * ("FRAME\n".len() + 3 * 64 * 16));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_format_that_cannot_fill_the_output_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    for (name, format, words) in [
        ("a.y4m", PixelFormat::LogRgb32, ".exr"),
        ("a.exr", PixelFormat::Rgb8, "pictures"),
        ("a.jpg", PixelFormat::Raw10, ".png"),
    ] {
        let options = RecordOptions { format: Some(format), ..Default::default() };
        assert_says(Recorder::new(&folder.path().join(name), options), &[words]);
    }
}
