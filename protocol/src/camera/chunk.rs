//! What travels with a frame's pixels. Each chunk is its data, then its id and its length as
//! big-endian words. The image comes first, then the statistics, then the exposures.

use super::gvcp::{to_bytes, to_words};
use super::sensor::SETS;

/// The id of the pixels.
pub const IMAGE: u32 = 0x4844_0001;
/// The id of [`Exposures`].
pub const EXPOSURES: u32 = 0x4844_0002;
/// The id of the core's statistics packet: for each beat, a little-endian word for each exposure
/// of the camera's capacity.
pub const STATISTICS: u32 = 0x4844_0003;
/// The bytes after a chunk's data.
pub const TAG_BYTES: usize = 8;

/// The beats in the statistics of a frame, besides one for each row and column.
pub const STATISTICS_FIXED_BEATS: usize = 2 * 256 + 1;

/// Makes a chunk of the last `length` bytes of `payload`.
pub fn tag(payload: &mut Vec<u8>, id: u32, length: usize) {
    payload.extend(to_bytes(&[id, length as u32]));
}

/// The data of the chunk `id`, if the payload is well formed from its end to there.
pub fn find(mut payload: &[u8], id: u32) -> Option<&[u8]> {
    loop {
        let (before, tag) = payload.split_last_chunk::<TAG_BYTES>()?;
        let [found, length] = to_words(tag).try_into().ok()?;
        let (rest, data) = before.split_at(before.len().checked_sub(length as usize)?);
        if found == id {
            return Some(data);
        }
        payload = rest;
    }
}

/// One sensor frame of a merge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exposure {
    /// Its time by the sensor's own header, in ticks.
    pub ticks: u32,
    /// Its place in the sensor's sequence.
    pub set: u32,
    /// Sensor frames since it; 0 for the newest.
    pub age: u32,
    /// The shift that it was read with, right and down.
    pub shift: (i32, i32),
    /// The first row of the picture that it has.
    pub top: u32,
    /// How many it has.
    pub rows: u32,
}

/// What an HDR frame was made of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exposures {
    /// The newest sensor frame's number, counted from 0 at reset.
    pub frame: u32,
    /// Which of `exposures` was the reference.
    pub reference: u32,
    /// The log-average that the frame was tone-mapped by.
    pub tone_average: u32,
    /// Shortest first.
    pub exposures: Vec<Exposure>,
}

impl Exposures {
    /// The first word.
    pub const VERSION: u32 = 1;
    /// Words before the exposures: the version, frame, count, reference and tone average.
    pub const HEAD_WORDS: usize = 5;
    /// Words for each of four exposures, in the order of [`Exposure`]; zero past the count.
    pub const EXPOSURE_WORDS: usize = 7;
    /// The length of the chunk's data.
    pub const BYTES: usize = 4 * (Self::HEAD_WORDS + SETS * Self::EXPOSURE_WORDS);

    /// Reads the chunk's data, unless it has another version or makes no sense.
    pub fn decode(data: &[u8]) -> Option<Self> {
        let words = to_words(data.get(..Self::BYTES)?);
        let (&[version, frame, count, reference, tone_average], rest) =
            words.split_first_chunk::<{ Self::HEAD_WORDS }>()?;
        let exposure = |&[ticks, set, age, dx, dy, top, rows]: &[u32; Self::EXPOSURE_WORDS]| {
            let shift = (dx as i32, dy as i32);
            (ticks > 0).then_some(Exposure { ticks, set, age, shift, top, rows })
        };
        let used = rest.as_chunks().0.get(..count as usize)?;
        let exposures = used.iter().map(exposure).collect::<Option<_>>()?;
        let is_sound = version == Self::VERSION && reference < count;
        is_sound.then_some(Self { frame, reference, tone_average, exposures })
    }

    /// The chunk's data.
    pub fn encode(&self) -> Vec<u8> {
        let count = self.exposures.len() as u32;
        let mut words = vec![Self::VERSION, self.frame, count, self.reference, self.tone_average];
        for &Exposure { ticks, set, age, shift: (dx, dy), top, rows } in &self.exposures {
            words.extend([ticks, set, age, dx as u32, dy as u32, top, rows]);
        }
        words.resize(Self::BYTES / 4, 0);
        to_bytes(&words)
    }
}
