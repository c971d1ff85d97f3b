//! Recordings that meet a full disk, or an ffmpeg that fails.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use hdrcam_model::Image;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::camera_support::Rig;
use crate::limit::output;
use crate::support::{Folder, succeeds};

const SIZE: (usize, usize) = (64, 48);
const VIDEO: &str = "video times.txt --engine float --align none --no-deflicker --rate 25";
const OLDER: &[u8] = b"an older recording";

/// Frames of noise, which no encoder can make small.
fn clip(frames: usize) -> Folder {
    let mut random = SmallRng::seed_from_u64(1);
    let frame = |_| (0.01, Image::from_fn(SIZE.0, SIZE.1, |_, _| [random.random(); 3]));
    Folder::with_rgb(&Vec::from_iter((0..frames).map(frame)))
}

pub fn has_namespaces() -> bool {
    let probe = "-rm mount -t tmpfs tmpfs /tmp";
    let ran = Command::new("unshare").args(probe.split(' ')).output();
    let works = ran.is_ok_and(|ran| ran.status.success());
    if !works {
        let is_required = std::env::var_os("HDRCAM_REQUIRE_NETNS").is_some();
        assert!(!is_required, "`unshare {probe}` fails on this machine");
        eprintln!("skipped: no mount namespace");
    }
    works
}

/// Runs `hdrcam` with `disk/` on a file system of so many `kilobytes`, which must prove too few.
/// Gives what it said. What the folder holds is carried onto that disk and back.
#[track_caller]
fn fills_the_disk(folder: &Folder, kilobytes: usize, arguments: &str) -> String {
    let script = format!(
        "mv disk outside && mkdir disk && mount -t tmpfs -o size={kilobytes}k tmpfs disk \
         && cp -R outside/. disk && rm -r outside || exit 99
         \"$0\" {arguments}; status=$?
         cp -R disk after && umount disk && rmdir disk && mv after disk && exit $status"
    );
    fs::create_dir_all(folder.path("disk")).unwrap();
    let mut command = folder.program("unshare", "-rm sh -c");
    failed(
        &output(command.args([&script, env!("CARGO_BIN_EXE_hdrcam")])),
        "No space left on device",
    )
}

#[track_caller]
fn failed(ran: &Output, cause: &str) -> String {
    let said = String::from_utf8_lossy(&ran.stderr).into_owned();
    assert!(
        ran.status.code() == Some(1) && said.contains(cause) && ran.stdout.is_empty(),
        "{ran:?}"
    );
    said
}

/// The frames that the command `said` it kept, and their file, once they have played cleanly.
#[track_caller]
fn kept(folder: &Folder, said: &str) -> Option<(usize, String)> {
    let (frames, rest) = said.split_once("the recording ends after ")?.1.split_once(' ')?;
    let (frames, name) = (frames.parse().ok()?, rest.lines().next()?.rsplit(' ').next()?);
    let flags =
        format!("-loglevel error -i {name} -fps_mode passthrough -f rawvideo -pix_fmt gray -");
    let played = output(&mut folder.program("ffmpeg", &flags));
    let complaints = String::from_utf8_lossy(&played.stderr);
    assert_eq!((played.stdout.len(), &*complaints), (frames * SIZE.0 * SIZE.1, ""), "{said}");
    Some((frames, name.into()))
}

fn on_the_disk(folder: &Folder) -> usize {
    fs::read_dir(folder.path("disk")).unwrap().count()
}

fn put_older(folder: &Folder, name: &str) {
    fs::remove_dir_all(folder.path("disk")).ok();
    fs::create_dir(folder.path("disk")).unwrap();
    fs::write(folder.path(name), OLDER).unwrap();
}

#[test]
fn a_full_disk_is_named_and_the_older_recording_stays() {
    if !has_namespaces() {
        return;
    }
    let (folder, rig) = (clip(40), Rig::start("--engine model --size 64x48 --noise 30"));
    let record = format!("record --frames 600 --camera {}", rig.udp);
    // The older file alone fills the smallest disk.
    for (command, name, kilobytes) in [
        (VIDEO, "disk/a.mp4", 16),
        (VIDEO, "disk/a.mp4", 4),
        (VIDEO, "disk/a.y4m", 8),
        (VIDEO, "disk/a.y4m", 32),
        (&record, "disk/a.mp4", 16),
        (&record, "disk/a.y4m", 8),
    ] {
        put_older(&folder, name);
        let said = fills_the_disk(&folder, kilobytes, &format!("{command} -o {name}"));
        assert_eq!(folder.read(name), OLDER, "{said}");
        let beside = kept(&folder, &said).map(|kept| kept.1);
        assert_eq!(on_the_disk(&folder), 1 + beside.iter().len(), "{said}");
        assert!(beside.is_none_or(|beside| beside == name.replace('.', ".partial.")));
    }
}

#[test]
fn the_frames_that_fitted_on_the_disk_play() {
    if !has_namespaces() {
        return;
    }
    let folder = clip(120);
    let videos =
        ["mp4", "mov", "mkv", "webm", "avi", "ts", "gif", "y4m"].map(|end| format!("a.{end}"));
    let series = ["png", "jpg", "tif", "exr"].map(|end| format!("%d.{end}"));
    for name in videos.iter().chain(&series) {
        fs::remove_dir_all(folder.path("disk")).ok();
        let said = fills_the_disk(&folder, 48, &format!("{VIDEO} -o disk/{name}"));
        let (frames, place) = kept(&folder, &said).expect(&said);
        assert_eq!(place, format!("disk/{name}"));
        assert_eq!(on_the_disk(&folder), if series.contains(name) { frames } else { 1 });
        let used = videos.contains(name).then(|| folder.read(&place).len());
        assert!(used.is_none_or(|bytes| bytes > 36 << 10), "{name} has {used:?} bytes");
    }
}

/// Runs `hdrcam` with an ffmpeg that runs `script` in place of encoding the recording.
fn with_faulty_ffmpeg(folder: &Folder, script: &str, arguments: &str) -> Output {
    let real = succeeds(Command::new("sh").args(["-c", "command -v ffmpeg"])).0;
    let text = format!(
        "#!/bin/sh\nreal={real}case \"$*\" in *64x48*) ;; *) exec $real \"$@\";; esac\n{script}\n"
    );
    fs::create_dir_all(folder.path("bin")).unwrap();
    fs::write(folder.path("script"), text).unwrap();
    fs::set_permissions(folder.path("script"), fs::Permissions::from_mode(0o755)).unwrap();
    // Another thread's child may still hold the script open for writing, but not its copy.
    succeeds(&mut folder.program("cp", "script bin/ffmpeg"));
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    output(folder.hdrcam(arguments).env("PATH", path))
}

#[test]
fn an_ffmpeg_that_is_killed_loses_only_the_frame_in_hand() {
    // It is fed 100 frames, and killed once it has written all that it will without more.
    let script = format!(
        "mkfifo feed; $real \"$@\" <feed & exec 3>feed; head -c {} >&3
         for try in $(seq 300); do
             [ $(ffprobe -v quiet -show_entries packet=size -of csv video.* | grep -c packet) -ge 99 ] && break
             sleep 0.2
         done
         kill -KILL $! $$",
        100 * 3 * SIZE.0 * SIZE.1
    );
    let (folder, rig) = (clip(120), Rig::start("--engine model --size 64x48"));
    let record = format!("record --frames 600 --camera {}", rig.udp);
    for (command, name) in [(VIDEO, "a.mp4"), (VIDEO, "a.mkv"), (&record, "b.mp4")] {
        let ran = with_faulty_ffmpeg(&folder, &script, &format!("{command} -o {name}"));
        let said = failed(&ran, "SIGKILL");
        assert!(matches!(kept(&folder, &said), Some((99 | 100, place)) if place == name), "{said}");
    }
}

#[test]
fn an_ffmpeg_that_claims_success_is_not_believed() {
    let folder = clip(12);
    for (script, frames) in [
        ("cat >/dev/null; echo nonsense >video.mp4", None),
        ("head -c 46080 | $real \"$@\"; cat >/dev/null", Some(5)),
    ] {
        put_older(&folder, "disk/a.mp4");
        let ran = with_faulty_ffmpeg(&folder, script, &format!("{VIDEO} -o disk/a.mp4"));
        let said = failed(&ran, "does not play back its 12 frames");
        assert_eq!(kept(&folder, &said).map(|kept| kept.0), frames);
        assert_eq!(folder.read("disk/a.mp4"), OLDER);
    }
}

#[test]
fn only_a_whole_recording_replaces_a_file() {
    let folder = clip(6);
    put_older(&folder, "disk/a.mp4");
    let whole = folder.read("4.png");
    fs::write(folder.path("4.png"), &whole[..900]).unwrap();
    for name in ["disk/a.partial.mp4", "disk/a.partial-2.mp4"] {
        let said = failed(&output(&mut folder.hdrcam(&format!("{VIDEO} -o disk/a.mp4"))), "4.png");
        assert_eq!(
            (kept(&folder, &said), &*folder.read("disk/a.mp4")),
            (Some((4, name.into())), OLDER)
        );
    }
    fs::write(folder.path("4.png"), whole).unwrap();
    folder.json(&format!("{VIDEO} -o disk/a.mp4"));
    // Only an ordinary MP4 states its number of frames.
    let asked = "-v error -show_entries stream=nb_frames,avg_frame_rate -of csv disk/a.mp4";
    assert_eq!(succeeds(&mut folder.program("ffprobe", asked)).0, "stream,25/1,6\n");
}
