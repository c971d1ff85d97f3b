//! An HDR frame as the bytes of a stream's block.

use hdrcam_hdl::words::statistics_beats;
use hdrcam_model::camera::{CameraFrame, SensorFrame, format};
use hdrcam_model::golden::statistics::{Counts, ExposureStatistics, Statistics};
use hdrcam_protocol::camera::chunk::{self, Exposure, Exposures, TAG_BYTES};
use hdrcam_protocol::camera::gvsp::{self, Header, Leader};
use hdrcam_protocol::camera::{Feature, PixelFormat};
use hdrcam_protocol::layout::{HIGH_HALF, LOW_HALF};

use super::settings::Settings;

/// Whether the image is tagged, and whether the statistics and the exposures follow it.
fn chunks(settings: &Settings) -> [bool; 3] {
    let (is_tagged, enabled) =
        (settings.get(Feature::ChunkMode) != 0, settings.words(Feature::ChunkEnable));
    [is_tagged, is_tagged && enabled[1] != 0, is_tagged && enabled[0] != 0]
}

pub fn payload_size(settings: &Settings) -> usize {
    let ((width, height), format) = (settings.size(), settings.format());
    let image = width * format.lines(height, settings.count()) * format.bytes();
    let statistics = 4 * settings.capacity.exposures * statistics_beats(width, height);
    let extras = [0, statistics, Exposures::BYTES].into_iter().zip(chunks(settings));
    image + extras.filter(|extra| extra.1).map(|(bytes, _)| bytes + TAG_BYTES).sum::<usize>()
}

/// The pixels and chunks of `merged`, which was made of `frames` by `settings`.
pub fn payload(merged: &CameraFrame, frames: &[SensorFrame], settings: &Settings) -> Vec<u8> {
    let output = &merged.output;
    let mut payload = match settings.format() {
        PixelFormat::Rgb8 => format::rgb8(&output.display),
        PixelFormat::Raw10 => format::raw16(merged.order.iter().map(|&index| &frames[index])),
        PixelFormat::LogRgb32 => format::log_rgb32(&output.hdr),
        _ => format::bayer8(&output.display),
    };
    let [is_tagged, has_statistics, has_exposures] = chunks(settings);
    if is_tagged {
        let length = payload.len();
        chunk::tag(&mut payload, chunk::IMAGE, length);
    }
    with_chunks(payload, merged, frames, [has_statistics, has_exposures])
}

/// The chunks alone.
pub fn trial_payload(merged: &CameraFrame, frames: &[SensorFrame]) -> Vec<u8> {
    with_chunks(Vec::new(), merged, frames, [true; 2])
}

fn with_chunks(
    mut payload: Vec<u8>,
    merged: &CameraFrame,
    frames: &[SensorFrame],
    [has_statistics, has_exposures]: [bool; 2],
) -> Vec<u8> {
    let mut append = |id, data: Vec<u8>| {
        payload.extend(&data);
        chunk::tag(&mut payload, id, data.len());
    };
    if has_statistics {
        append(chunk::STATISTICS, statistics(&merged.output.statistics));
    }
    if has_exposures {
        append(chunk::EXPOSURES, exposures(merged, frames).encode());
    }
    payload
}

pub struct Block {
    leader: Leader,
    payload: Vec<u8>,
    /// Payload bytes in a packet.
    piece: usize,
}

impl Block {
    pub fn new(
        merged: &CameraFrame,
        frames: &[SensorFrame],
        settings: &Settings,
        route: Route,
    ) -> Self {
        let [is_tagged, ..] = chunks(settings);
        let kind = if is_tagged { gvsp::payload::IMAGE_WITH_CHUNKS } else { gvsp::payload::IMAGE };
        Self::of(kind, payload(merged, frames, settings), settings, route)
    }

    pub fn of(kind: u16, payload: Vec<u8>, settings: &Settings, route: Route) -> Self {
        let (pixel_format, (width, height)) = (settings.format(), settings.size());
        let leader = Leader {
            payload: kind,
            timestamp: route.timestamp,
            pixel_format: pixel_format as u32,
            width: width as u32,
            height: pixel_format.lines(height, settings.count()) as u32,
            offset: route.offset,
        };
        Self { leader, payload, piece: route.packet_size - gvsp::OVERHEAD }
    }

    pub fn is_trial(&self) -> bool {
        self.leader.payload == gvsp::payload::CHUNKS
    }

    /// Its datagrams, as the block `id`.
    pub fn packets(&self, id: u16) -> impl Iterator<Item = Vec<u8>> {
        let packet = move |format, place: usize, body: &[u8]| {
            [&Header { status: 0, block: id, format, packet: place as u32 }.encode(), body].concat()
        };
        let pieces = self.payload.chunks(self.piece);
        let leader = packet(gvsp::format::LEADER, 0, &self.leader.encode());
        let trailer = packet(gvsp::format::TRAILER, pieces.len() + 1, &self.leader.trailer());
        let data = pieces.zip(1..).map(move |(body, i)| packet(gvsp::format::PAYLOAD, i, body));
        [leader].into_iter().chain(data).chain([trailer])
    }
}

/// What a block takes from elsewhere than the grouped settings.
#[derive(Clone, Copy)]
pub struct Route {
    pub timestamp: u64,
    pub offset: (u32, u32),
    pub packet_size: usize,
}

fn exposures(merged: &CameraFrame, frames: &[SensorFrame]) -> Exposures {
    let newest = frames.len() - 1;
    let exposure = |(lane, &index): (usize, &usize)| {
        let SensorFrame { ticks, set, .. } = frames[index];
        let (shift, rows) = (merged.shifts[lane], &merged.rows[lane]);
        Exposure {
            ticks,
            set: set as u32,
            age: (newest - index) as u32,
            shift: (shift.dx, shift.dy),
            top: rows.start as u32,
            rows: rows.len() as u32,
        }
    };
    Exposures {
        frame: frames[newest].number,
        reference: merged.reference as u32,
        tone_average: merged.tone_average.into(),
        exposures: merged.order.iter().enumerate().map(exposure).collect(),
    }
}

/// The core's statistics packet.
fn statistics(Statistics { exposures, radiance }: &Statistics) -> Vec<u8> {
    let pair = |low: u16, high: u16| (LOW_HALF.put(low) | HIGH_HALF.put(high)) as u32;
    let lane = |(k, exposure): (usize, &ExposureStatistics)| {
        let counts = exposure.rows.iter().chain(&exposure.columns);
        let mut words = exposure.brightness.clone();
        words.extend(counts.map(|&Counts { black, white }| pair(black, white)));
        words.extend(radiance.histogram.iter().map(|&count| if k == 0 { count } else { 0 }));
        words.push(match k {
            0 => radiance.log_average.into(),
            1 => pair(radiance.darkest, radiance.brightest),
            _ => 0,
        });
        words
    };
    let lanes: Vec<_> = exposures.iter().enumerate().map(lane).collect();
    let beat = |i: usize| lanes.iter().flat_map(move |lane| lane[i].to_le_bytes());
    (0..lanes[0].len()).flat_map(beat).collect()
}
