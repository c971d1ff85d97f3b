//! Runs ffmpeg and ffprobe on a finished file, and reads what they complain of.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub(super) const LONGEST_COMPLAINT: u64 = 4096;

/// `program`, in the folder of `file`, which it will know by [`name_of`].
pub(super) fn beside(program: &str, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(["-loglevel", "error"]).current_dir(file.parent().unwrap_or(file));
    // Ctrl-C goes to the whole foreground group, and this must outlive it to end the file.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

pub(super) fn name_of(file: &Path) -> OsString {
    let mut name = OsString::from("file:");
    name.push(file.file_name().unwrap_or_default());
    name
}

fn reading(program: &str, file: &Path, flags: &str) -> Command {
    let mut command = beside(program, file);
    command.arg("-i").arg(name_of(file)).args(flags.split(' ')).stdin(Stdio::null());
    command
}

fn is_clean(output: &Output) -> bool {
    output.status.success() && output.stderr.is_empty()
}

/// The frames that ffmpeg finds in `file`, and whether it reads them without a complaint.
pub(super) fn count_frames(file: &Path) -> (u64, bool) {
    let listed = reading("ffmpeg", file, "-map 0:v:0 -c copy -f framecrc pipe:1").output();
    listed.map_or((0, false), |listed| {
        let lines = listed.stdout.split(|&byte| byte == b'\n');
        (lines.filter(|line| line.starts_with(b"0,")).count() as u64, is_clean(&listed))
    })
}

/// Copies the frames as they are into a new file, which gets an index and a length.
pub(super) fn rewrite(from: &Path, to: &Path) -> bool {
    reading("ffmpeg", from, "-c copy").arg(name_of(to)).output().is_ok_and(|ran| is_clean(&ran))
}

/// The offset in `file` of its last frame, if ffprobe can tell.
pub(super) fn last_frame_start(file: &Path) -> Option<u64> {
    let flags = "-show_entries packet=pos -of default=nw=1:nk=1";
    let listed = reading("ffprobe", file, flags).output().ok()?.stdout;
    String::from_utf8_lossy(&listed).lines().rev().find_map(|line| line.parse().ok())
}

/// The first line that ffmpeg wrote to `file`.
pub(crate) fn first_complaint(mut file: &File) -> Option<String> {
    let mut said = Vec::new();
    file.rewind().and_then(|()| file.take(LONGEST_COMPLAINT).read_to_end(&mut said)).ok()?;
    String::from_utf8_lossy(&said).lines().next().map(|line| words_of(line).into())
}

/// A line without the part that speaks, as in "[mp4 @ 0x5581]".
pub(super) fn words_of(line: &str) -> &str {
    line.split_once("] ").map_or(line, |(_, words)| words).trim()
}
