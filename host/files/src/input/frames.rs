//! Decodes files into frames that belong together.

use hdrcam_model::{Frame, Levels, Shutter};

use super::decode::{Decoded, decode};
use super::header::Header;
use super::layout::Layout;
use super::sensor::{GivenLevels, Shot, early_white};
use super::{Colour, try_each};
use crate::FileError;

/// The frames of a bracket, in the order of their files.
pub(super) struct Frames {
    pub frames: Vec<Frame>,
    pub colours: Vec<Colour>,
    /// By how much each frame was dimmed, which counts as a shorter time.
    pub dimmings: Vec<f64>,
    /// Those of the first file, if every file's own were applied.
    pub levels: Option<Levels>,
}

/// Decodes the files of `headers`. A white level that they show to be wrong is put right, in
/// `given` too.
pub(super) fn decode_together(
    headers: &[Header],
    shutters: &[Shutter],
    given: &mut GivenLevels,
    notices: &mut Vec<String>,
) -> Result<Vec<Decoded>, FileError> {
    let mut decoded = try_each(headers, |header| decode(header, *given))?;
    let mut shots = Vec::new();
    for ((decoded, header), &shutter) in decoded.iter().zip(headers).zip(shutters) {
        let Decoded::Sensor(image) = decoded else { continue };
        shots.push(Shot { image, shutter, iso: header.tags.iso });
        for notice in &image.notices {
            if !notices.contains(notice) {
                notices.push(notice.clone());
            }
        }
    }
    if given.white.is_none() {
        given.white = early_white(&shots, notices);
        for (decoded, header) in decoded.iter_mut().zip(headers) {
            if let (Decoded::Sensor(image), Some(_)) = (decoded, given.white) {
                given.apply(image, &header.path)?;
            }
        }
    }
    Ok(decoded)
}

impl Frames {
    pub fn read(
        headers: &[Header],
        shutters: &[Shutter],
        (layout, mut given): (Layout, GivenLevels),
        notices: &mut Vec<String>,
    ) -> Result<Self, FileError> {
        let decoded = decode_together(headers, shutters, &mut given, notices)?;
        let levels = decoded[0].levels().filter(|_| layout.has_own_levels);
        let colours = decoded.iter().map(Decoded::colour).collect();
        let shortest = shutters.iter().map(|time| time.seconds()).fold(f64::INFINITY, f64::min);
        let (mut frames, mut dimmings) = (Vec::new(), Vec::new());
        for ((decoded, header), shutter) in decoded.into_iter().zip(headers).zip(shutters) {
            // No other exposure can stand in for what the shortest loses.
            let top = match &decoded {
                Decoded::Sensor(image) if shutter.seconds() == shortest => image.overflow(),
                _ => 1.0,
            };
            if top > 1.0 {
                notices.push(format!(
                    "its shading correction carries {} past white, so its codes and its time are divided by {top:.2}",
                    header.path.display()
                ));
            }
            frames.push(layout.conform(decoded.into_frame(top), header)?);
            dimmings.push(top.into());
        }
        Ok(Self { frames, colours, dimmings, levels })
    }
}
