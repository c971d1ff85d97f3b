//! The frame store and the core: one HDR frame for each sensor frame.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use hdrcam_model::camera::{self, CameraFrame, SensorFrame};
use hdrcam_model::golden::INITIAL_AVERAGE;
use hdrcam_protocol::camera::{Feature, sensor};

use super::block::{Block, Route, payload_size};
use super::registers::{Registers, Run};
use super::sender::block_time;
use super::sequencer::Shot;
use super::settings::Settings;

/// An HDR frame, which is computed only if it is streamed or sets the tone of one that is.
pub struct Merge {
    shots: Vec<Arc<Shot>>,
    settings: Settings,
    stream: Option<(Run, Route)>,
}

impl Merge {
    fn compute(&self, previous_average: u16) -> (Vec<SensorFrame>, CameraFrame) {
        let frames: Vec<_> = self.shots.iter().map(|shot| shot.frame().clone()).collect();
        let (setup, tables) = (self.settings.setup(), self.settings.tables());
        let merged = camera::merge(&frames, &setup, &tables, previous_average);
        (frames, merged)
    }
}

#[derive(Default)]
pub struct Merger {
    store: VecDeque<Arc<Shot>>,
    /// The last HDR frame, with its log-average if it was computed.
    previous: Option<(Merge, Option<u16>)>,
    /// When the link will have carried the last block, on the camera's clock.
    link_free: Duration,
}

impl Merger {
    /// Stores a frame, and decides what is made of it. This is quick.
    pub fn plan(&mut self, shot: Shot, registers: &mut Registers) -> Option<Merge> {
        let (settings, now, offset) = (registers.in_use(), shot.end, shot.offset);
        self.store.truncate(sensor::SETS - 1);
        self.store.push_front(Arc::new(shot));
        let newest = self.store.iter().take(settings.count()).rev();
        let shots: Vec<_> = newest.filter(|shot| shot.size == settings.size()).cloned().collect();
        let run = registers.stream().map(|(run, _)| run);
        let previous = self.previous.as_ref().map(|(merge, _)| merge);
        let is_link_busy = now < self.link_free
            && previous.and_then(|merge| merge.stream).is_some_and(|(last, _)| run == Some(last));
        if shots.len() < settings.count() || is_link_busy {
            registers.count(Feature::FramesSkipped);
            return None;
        }

        let mut times: Vec<_> = shots.iter().map(|shot| shot.ticks).collect();
        times.sort_unstable();
        times.resize(sensor::SETS, 0);
        registers.written.words_mut(Feature::TimeUsed).copy_from_slice(&times);
        registers.count(Feature::FramesMerged);

        let has_tone = previous.is_some_and(|merge| merge.settings.size() == settings.size());
        let packet_size = registers.written.get(Feature::PacketSize) as usize;
        let route = Route { timestamp: registers.timestamp(now), offset, packet_size };
        let gap = registers.written.get(Feature::PacketGap);
        self.link_free = now + block_time(payload_size(&settings), packet_size, gap);
        Some(Merge { shots, settings, stream: run.filter(|_| has_tone).map(|run| (run, route)) })
    }

    /// Carries out a plan, and gives the block to stream, if any.
    pub fn merge(&mut self, merge: Merge) -> Option<(Run, Block)> {
        let (Some((run, route)), Some((previous, known))) = (merge.stream, &self.previous) else {
            self.previous = Some((merge, None));
            return None;
        };
        let average = |merged: &CameraFrame| merged.output.statistics.radiance.log_average;
        let tone = known.unwrap_or_else(|| average(&previous.compute(INITIAL_AVERAGE).1));
        let (frames, merged) = merge.compute(tone);
        let block = Block::new(&merged, &frames, &merge.settings, route);
        self.previous = Some((merge, Some(average(&merged))));
        Some((run, block))
    }
}
