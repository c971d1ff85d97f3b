//! The frame store and the core: one HDR frame for each sensor frame.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use hdrcam_model::camera::{self, CameraFrame, SensorFrame, Setup};
use hdrcam_model::golden::INITIAL_AVERAGE;
use hdrcam_protocol::camera::{Feature, gvsp, sensor};

use super::block::{Block, Route, payload_size, trial_payload};
use super::registers::{Registers, Run};
use super::sender::block_time;
use super::sequencer::Shot;
use super::settings::Settings;

/// An HDR frame, which is computed only if it is streamed or metered, or sets the tone of one
/// that is.
pub struct Merge {
    shots: Vec<Arc<Shot>>,
    pub settings: Settings,
    pub is_metered: bool,
    stream: Option<(Run, Route)>,
}

impl Merge {
    /// The newest sensor frame's.
    pub fn number(&self) -> u32 {
        self.shots[self.shots.len() - 1].number
    }

    fn compute(&self, setup: &Setup, previous_average: u16) -> (Vec<SensorFrame>, CameraFrame) {
        let frames: Vec<_> = self.shots.iter().map(|shot| shot.frame().clone()).collect();
        let merged = camera::merge(&frames, setup, &self.settings.tables(), previous_average);
        (frames, merged)
    }
}

#[derive(Default)]
pub struct Merger {
    store: VecDeque<Arc<Shot>>,
    /// The last HDR frame, with the log-average for the next if it was computed.
    previous: Option<(Merge, Option<u16>)>,
    /// When the link will have carried the last block, on the camera's clock.
    link_free: Duration,
    /// The radiance histogram and the times of a frame that was computed, until they are taken.
    pub reading: Option<(Vec<u32>, Vec<u32>)>,
}

impl Merger {
    /// Stores a frame, and decides what is made of it. This is quick.
    pub fn plan(&mut self, shot: Shot, registers: &mut Registers) -> Option<Merge> {
        let (settings, now, offset) = (registers.in_use(), shot.end, shot.offset);
        self.store.truncate(sensor::SETS - 1);
        self.store.push_front(Arc::new(shot));
        let newest = self.store.iter().take(settings.count()).rev();
        let fits =
            |shot: &&Arc<Shot>| (shot.size, shot.offset) == (settings.size(), settings.offset());
        let shots: Vec<_> = newest.filter(fits).cloned().collect();
        let has_whole = shots.iter().any(|shot| shot.rows.len() == shot.size.1);
        let run = registers.stream().map(|(run, _)| run);
        let previous = self.previous.as_ref().map(|(merge, _)| merge);
        let is_link_busy = now < self.link_free
            && previous.and_then(|merge| merge.stream).is_some_and(|(last, _)| run == Some(last));
        if shots.len() < settings.count() || !has_whole || is_link_busy {
            registers.count(Feature::FramesSkipped);
            return None;
        }

        let mut times: Vec<_> = shots.iter().map(|shot| shot.ticks).collect();
        times.sort_unstable();
        times.resize(sensor::SETS, 0);
        registers.written.words_mut(Feature::TimeUsed).copy_from_slice(&times);
        registers.count(Feature::FramesMerged);

        self.previous.take_if(|(merge, _)| merge.settings.size() != settings.size());
        let packet_size = registers.written.get(Feature::PacketSize) as usize;
        let route = Route { timestamp: registers.timestamp(now), offset, packet_size };
        let gap = registers.written.get(Feature::PacketGap);
        self.link_free = now + block_time(payload_size(&settings), packet_size, gap);
        let stream = run.filter(|_| self.previous.is_some()).map(|run| (run, route));
        Some(Merge { shots, settings, is_metered: registers.is_metering(), stream })
    }

    /// The block that goes before the plan's own, if any.
    pub fn trial(&mut self, merge: &Merge) -> Option<(Run, Block)> {
        let (run, route) = merge.stream.filter(|_| merge.settings.get(Feature::ShiftWait) != 0)?;
        let (frames, merged) = merge.compute(&merge.settings.trial_setup(), self.average()?);
        let payload = trial_payload(&merged, &frames);
        Some((run, Block::of(gvsp::payload::CHUNKS, payload, &merge.settings, route)))
    }

    /// Carries out a plan, and gives the block to stream, if any.
    pub fn merge(&mut self, merge: Merge) -> Option<(Run, Block)> {
        if merge.stream.is_none() && !merge.is_metered {
            self.previous = Some((merge, None));
            return None;
        }
        let average = self.average();
        let (frames, merged) =
            merge.compute(&merge.settings.setup(), average.unwrap_or(INITIAL_AVERAGE));
        let block = |(run, route)| (run, Block::new(&merged, &frames, &merge.settings, route));
        let block = merge.stream.map(block);
        let smoothing = average.map_or(0, |_| merge.settings.get(Feature::Smoothing));
        self.previous = Some((merge, Some(camera::next_average(&merged, smoothing))));
        let ticks = merged.order.iter().map(|&index| frames[index].ticks).collect();
        self.reading = Some((merged.output.statistics.radiance.histogram, ticks));
        block
    }

    /// After frames that were not computed, the tone scale is taken to have caught up.
    fn average(&mut self) -> Option<u16> {
        let (previous, known) = self.previous.as_mut()?;
        Some(*known.get_or_insert_with(|| {
            camera::next_average(
                &previous.compute(&previous.settings.setup(), INITIAL_AVERAGE).1,
                0,
            )
        }))
    }
}
