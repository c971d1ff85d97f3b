//! Each function feeds any bytes to a family of parsers, which must not panic, hang or take all
//! memory. It tells whether one of them accepted the bytes. `make fuzz` runs them under libFuzzer.

mod samples;

use std::fs;
use std::path::PathBuf;

use hdrcam_files::{
    ReadOptions, ResponseFile, parse_shutters, read_bracket, read_mask, read_radiance,
};
use hdrcam_firmware::{Board, check_bitstream};
use hdrcam_inspect::Rig;
use hdrcam_inspect::parts::{Centroids, Layout, LayoutOptions};
use hdrcam_link::{Assembler, CameraAddress, Changes, Event, Key, Settings};
use hdrcam_model::BayerPattern;
use hdrcam_protocol::camera::{Identity, serial};
use hdrcam_sim::virtual_camera::ControlPlane;
use hdrcam_sim::virtual_camera::ethernet::Message;
pub use samples::samples;
use tempfile::TempDir;

/// What the fuzzer calls.
pub type Target = fn(&[u8]) -> bool;

/// Each with its name.
pub const TARGETS: &[(&str, Target)] = &[
    ("lists", lists),
    ("images", images),
    ("radiance", radiance),
    ("settings", settings),
    ("stream", stream),
    ("commands", commands),
    ("constraints", constraints),
    ("centroids", centroids),
];

const PACKET_SIZE: usize = 220;

thread_local! {
    /// It holds the two pictures that the sample lists name.
    static FOLDER: TempDir = {
        let folder = TempDir::new().expect("there is room for temporary files");
        for name in ["a.png", "b c.png"] {
            fs::write(folder.path().join(name), samples::picture()).expect("there is room");
        }
        folder
    };
}

fn saved(name: &str, data: &[u8]) -> PathBuf {
    let path = FOLDER.with(|folder| folder.path().join(name));
    fs::write(&path, data).expect("there is room");
    path
}

/// Each packet has its length in one byte before it.
fn packets(mut data: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = usize::from(*data.split_off_first()?);
        data.split_off(..length)
    })
}

/// Lists of files in any encoding, and exposure times.
pub fn lists(data: &[u8]) -> bool {
    let is_list = read_bracket(&[saved("times.txt", data)], &ReadOptions::default()).is_ok();
    is_list | parse_shutters(&String::from_utf8_lossy(data)).is_ok()
}

/// Pictures of every format, with their tags and profiles.
pub fn images(data: &[u8]) -> bool {
    let path = [saved("picture", data)];
    let times = parse_shutters("1").ok();
    let bayer = data.len().is_multiple_of(5).then_some(BayerPattern::Grbg);
    let options = ReadOptions {
        times: times.filter(|_| !data.len().is_multiple_of(3)),
        bayer,
        ..ReadOptions::default()
    };
    read_bracket(&path, &options).is_ok() | read_mask(&path[0]).is_ok()
}

/// PFM, Radiance and EXR files.
pub fn radiance(data: &[u8]) -> bool {
    read_radiance(&saved("map", data)).is_ok()
}

/// Settings and response files, addresses, and `FEATURE=VALUE`.
pub fn settings(data: &[u8]) -> bool {
    let text = String::from_utf8_lossy(data);
    let mut changes = Changes::new(Identity::default().capacity);
    let is_saved =
        text.parse::<Settings>().is_ok_and(|settings| changes.settings(&settings).is_ok());
    let assign = |(key, value): (&str, &str)| {
        key.parse::<Key>().is_ok_and(|key| changes.set(key, value).is_ok())
    };
    is_saved
        | text.split_once('=').is_some_and(assign)
        | text.parse::<ResponseFile>().is_ok()
        | text.parse::<CameraAddress>().is_ok()
}

/// The stream's packets, and the frames that they make.
pub fn stream(data: &[u8]) -> bool {
    let (mut assembler, mut has_frame) = (Assembler::new(PACKET_SIZE, 1 << 16), false);
    for packet in packets(data) {
        assembler.push(packet, |event| {
            if let Event::Frame(frame) = event {
                has_frame |= frame.picture().is_some()
                    | frame.radiance().is_some()
                    | frame.mosaics().is_some();
                drop((frame.shutters(), frame.statistics()));
            }
        });
    }
    has_frame
}

/// Ethernet frames, the UART's framing, and the commands inside.
pub fn commands(data: &[u8]) -> bool {
    let mut camera = ControlPlane::new(&Identity::default());
    let answers = packets(data).map(|packet| camera.serial(&serial::encode(packet)).len());
    (answers.sum::<usize>() + camera.serial(data).len() > 0) | Message::decode(data).is_ok()
}

/// LPF and UCF files, and a bitstream's header.
pub fn constraints(data: &[u8]) -> bool {
    let (text, path) = (String::from_utf8_lossy(data), saved("board.bit", data));
    hdrcam_bsp_ecp5::read_lpf(&text).is_ok()
        | hdrcam_bsp_xilinx::read_ucf(&text).is_ok()
        | check_bitstream(Board::Ecpix5, &path).is_ok()
        | check_bitstream(Board::Ml605, &path).is_ok()
}

/// Centroid files with their packages' names, and rig files.
pub fn centroids(data: &[u8]) -> bool {
    let path = saved("parts.csv", data);
    let lay_out = |read: Centroids| drop(Layout::new(&read.parts, &LayoutOptions::default()));
    Centroids::read(&path, None).map(lay_out).is_ok() | Rig::read(&path).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_target_accepts_its_samples_and_refuses_noise() {
        for (name, target) in TARGETS {
            let verdicts = Vec::from_iter(samples(name).iter().map(|sample| target(sample)));
            assert!(!verdicts.is_empty() && !verdicts.contains(&false), "{name}: {verdicts:?}");
            assert!(!target(b"\xff\"?\0; ]"), "{name}");
        }
    }
}
