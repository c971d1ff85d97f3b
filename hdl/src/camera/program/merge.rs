//! One HDR frame, from choosing its exposures to its trailer.

use hdrcam_protocol::camera::chunk::{self, Exposures};
use hdrcam_protocol::camera::sensor::SETS;
use hdrcam_protocol::camera::{DisplayMode, Feature, PixelFormat, gvsp};

use super::blanking::Blanking;
use super::chunks;
use super::clock::Clock;
use super::commit::Commit;
use super::features::Features;
use super::frames::Frames;
use super::lanes::Lanes;
use super::stream::{Stream, leader_word};
use super::tone::ToneScale;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Task, Test, Value};
use crate::camera::bus::{Input, Output};
use crate::camera::serialiser::{Source, first_byte};

pub struct Parts<'a> {
    pub features: &'a Features,
    pub clock: &'a Clock,
    pub frames: &'a Frames,
    pub commit: &'a Commit,
    pub lanes: &'a Lanes,
    pub stream: &'a Stream,
    pub tone: &'a ToneScale,
    pub meter: Routine,
    pub blanking: Blanking,
    /// The frames are going through the core unshifted, for their statistics alone.
    pub is_trial: Cell,
}

pub fn turn(p: &mut Assembler, task: Task, parts: &Parts) -> Routine {
    let Parts { features, clock, frames, commit, lanes, tone, is_trial, .. } = *parts;
    let ([is_fresh, since], is_shown) = (p.memory.cells(), parts.blanking.is_shown);
    let pass = parts.pass(p, task, is_fresh);
    let ask_for_shifts = p.routine(|p, done| {
        let wait = features.get(Feature::ShiftWait);
        p.jump_if(wait.is_zero(), done);
        Stream::is_wanted(features).into_iter().for_each(|test| p.jump_if(!test, done));
        p.set(is_trial, 1);
        p.call(pass);
        p.set(is_trial, 0);
        p.set(since, clock.now);
        p.repeat_while((clock.now - since).below(wait), |p| {
            p.jump_if(frames.is_spoiled.is_set(), done);
            p.jump_if(features.get(Feature::PositionFrame).is(lanes.report.number()), done);
            p.pause(task);
        });
    });
    p.run_forever(task, |p, again| {
        let may_change = [features.changed.is_set(), features.get(Feature::Hold).is_zero()];
        p.when_all(may_change, |p| p.call(commit.apply));
        // A monitor needs a frame for each refresh, even the same one again.
        p.jump_if((frames.is_fresh | Input::MonitorAttached).is_zero(), again);
        let wants_video = features.in_use(Feature::Display).is(DisplayMode::Video as u32);
        p.set_flag(is_shown, [wants_video, Input::MonitorAttached.is_set()]);
        p.when(features.in_use(Feature::Format).is_not(PixelFormat::Bayer8 as u32), |p| {
            p.when_all(Stream::is_wanted(features), |p| p.set(is_shown, 0));
        });
        p.jump_if((frames.is_fresh | is_shown).is_zero(), again);
        p.call(lanes.check);
        p.jump_if(lanes.can_merge.is_zero(), again);

        p.set(is_fresh, frames.is_fresh);
        p.set(frames.is_fresh, 0);
        p.set(frames.watched, frames.newest);
        p.set(frames.is_spoiled, 0);
        p.call(lanes.choose);
        p.call(tone.apply);
        p.when_all([is_fresh.is_set(), commit.is_metered.is_set()], |p| p.call(ask_for_shifts));
        p.call(pass);
    })
}

/// Has the serialiser take `bytes` of each beat of `source`, from `first` on.
fn take(p: &mut Assembler, source: Source, first: u32, bytes: usize) {
    p.set(Output::Source, source as u32);
    p.set(Output::FirstByte, first);
    p.set(Output::BeatBytes, bytes as u32);
}

impl Parts<'_> {
    /// Takes the chosen frames through the core, and streams the result if they are fresh.
    fn pass(&self, p: &mut Assembler, task: Task, is_fresh: Cell) -> Routine {
        let Self { features, frames, commit, lanes, stream, is_trial, .. } = *self;
        let send_pixels = self.send_pixels(p, task);
        let send_chunks = self.send_chunks(p, task);
        p.routine(|p, _| {
            p.when_all([is_fresh.is_set(), commit.is_metered.is_set()], |p| {
                self.write_leader(p);
                p.call(stream.begin);
            });
            p.call(send_pixels);
            p.when(is_trial.is_zero(), |p| p.set(frames.locked, 0));
            p.call(send_chunks);

            // The newest frame was read as it came, and only its end tells whether it was whole.
            p.pause_until(task, frames.ended.is_not(frames.watched));
            let is_sound = || frames.is_spoiled.is_zero();
            p.when_all([is_sound(), is_fresh.is_set(), is_trial.is_zero()], |p| {
                p.call(self.tone.follow);
                p.call(self.meter);
                p.set(commit.is_metered, 1);
                features.count(p, Feature::FramesMerged);
                let used = features.get(Feature::TimeUsed);
                (0..SETS).for_each(|k| p.set(used.nth(k), lanes.report.time(k)));
            });
            p.when_all([is_sound(), stream.sending.is_set()], |p| {
                p.call(stream.finish);
                let is_frame = [stream.sending.is_set(), is_trial.is_zero()];
                p.when_all(is_frame, |p| features.count(p, Feature::FramesSent));
            });
            p.call(stream.abandon);
            p.pause_until(task, Input::StreamBacklog.is_zero());
            p.pause_until(task, Input::StreamIdle.is_set());
        })
    }

    fn write_leader(&self, p: &mut Assembler) {
        let (features, word) = (self.features, |n: u32| self.stream.leader.nth(n));
        p.set(word(leader_word::PAYLOAD), u32::from(gvsp::payload::IMAGE));
        p.when(features.in_use(Feature::ChunkMode).is_set(), |p| {
            p.set(word(leader_word::PAYLOAD), u32::from(gvsp::payload::IMAGE_WITH_CHUNKS));
        });
        p.when(self.is_trial.is_set(), |p| {
            p.set(word(leader_word::PAYLOAD), u32::from(gvsp::payload::CHUNKS));
        });
        p.set(word(leader_word::FORMAT), features.in_use(Feature::Format));
        p.set(word(leader_word::WIDTH), features.in_use(Feature::Width));
        p.set(word(leader_word::HEIGHT), self.commit.lines);
        for i in 0..2 {
            p.set(word(leader_word::TIMESTAMP + i), self.clock.timestamp[i as usize]);
            p.set(word(leader_word::OFFSET + i), self.commit.sensor.corner[i as usize]);
        }
    }

    /// A frame that is not streamed still goes through the core, at a pixel each clock.
    fn send_pixels(&self, p: &mut Assembler, task: Task) -> Routine {
        let (blanking, is_shown) = (self.blanking, self.blanking.is_shown);
        let (features, [lane, sending]) = (self.features, p.memory.cells());
        let sends = |format: PixelFormat| -> [Test; 2] {
            [sending.is_set(), features.in_use(Feature::Format).is(format as u32)]
        };
        let pass = p.routine(|p, _| {
            p.set(Output::Lines, features.in_use(Feature::Height));
            p.set(Output::Height, Expression::ACCUMULATOR);
            p.pause_until(task, (Input::SerialiserBusy | Input::ReaderBusy).is_zero());
        });
        p.routine(|p, _| {
            p.set_flag(sending, [self.stream.sending.is_set(), self.is_trial.is_zero()]);
            p.set(Output::KeepBytes, sending);
            p.when_all(sends(PixelFormat::Raw10), |p| {
                take(p, Source::Raw, first_byte::RAW, PixelFormat::Raw10.bytes());
                p.for_each(lane, features.in_use(Feature::Count), |p| {
                    p.call_with(self.lanes.aim_raw, lane);
                    p.call(pass);
                });
                p.set(Output::KeepBytes, 0);
            });
            take(p, Source::Display, first_byte::MOSAIC, PixelFormat::Bayer8.bytes());
            let wider = [
                (PixelFormat::Rgb8, Source::Display, first_byte::RGB),
                (PixelFormat::LogRgb32, Source::Hdr, first_byte::LOG),
            ];
            for (format, source, first) in wider {
                p.when_all(sends(format), |p| take(p, source, first, format.bytes()));
            }
            p.when(self.is_trial.is_zero(), |p| p.set(Output::ShowPixels, is_shown));
            p.call_with(self.lanes.aim_all, self.is_trial);
            p.when(self.is_trial.is_zero(), |p| blanking.frame_begins(p));
            p.call(pass);
            p.when(self.is_trial.is_zero(), |p| blanking.frame_ends(p));
            p.set(Output::ShowPixels, 0);
        })
    }

    /// The core's statistics must be taken even if nobody wants them.
    fn send_chunks(&self, p: &mut Assembler, task: Task) -> Routine {
        let (features, stream) = (self.features, self.stream);
        let [is_tagged, has_statistics, i] = p.memory.cells();
        let enabled = |chunk: u32| features.in_use(Feature::ChunkEnable).nth(chunk) | self.is_trial;
        let make_room = |p: &mut Assembler| p.pause_until(task, Input::StreamRoom.is_set());
        let tag = |p: &mut Assembler, id: u32, length: Expression| {
            p.call_with(stream.put, id);
            p.call_with(stream.put, length);
        };
        p.routine(|p, _| {
            p.set(
                is_tagged,
                (features.in_use(Feature::ChunkMode) | self.is_trial) & stream.sending,
            );
            p.when_all([is_tagged.is_set(), self.is_trial.is_zero()], |p| {
                make_room(p);
                tag(p, chunk::IMAGE, self.commit.image_bytes.into());
            });
            p.set(has_statistics, enabled(chunks::STATISTICS) & is_tagged);
            p.set(Output::KeepBytes, has_statistics);
            take(p, Source::Statistics, first_byte::STATISTICS, 4 * features.capacity.exposures);
            p.when(has_statistics.is_zero(), |p| p.set(Output::BeatBytes, 1));
            p.set(Output::Lines, 1);
            p.pause_until(task, Input::SerialiserBusy.is_zero());
            make_room(p);
            p.when(has_statistics.is_set(), |p| {
                tag(p, chunk::STATISTICS, self.commit.statistics_bytes.into());
            });
            p.when((enabled(chunks::EXPOSURES) & is_tagged).is_set(), |p| {
                let words = Exposures::BYTES as u32 / 4;
                p.for_each(i, words, |p| p.call_with(stream.put, self.lanes.report.0.at(i)));
                tag(p, chunk::EXPOSURES, (4 * words).into());
            });
        })
    }
}
