//! The decoder of the camera's map, generated from it: reading and writing one word.

use hdrcam_protocol::Table;
use hdrcam_protocol::camera::gvcp::{refusal, to_words};
use hdrcam_protocol::camera::{
    Access, BOOTSTRAP_END, Feature, HISTOGRAM_ADDRESS, HISTOGRAM_WORDS, Kind, TABLE_WORDS,
    XML_ADDRESS, description, table_address,
};

use super::clock::Clock;
use super::control::Control;
use super::features::Features;
use super::stream::Stream;
use crate::camera::assembler::{Assembler, Cell, Label, Routine, Test, Value};

const ZERO_TIMESTAMP: u32 = 1;
const LATCH_TIMESTAMP: u32 = 2;

/// The features that the sensor must hear of.
const OF_SENSOR: [Feature; 9] = [
    Feature::FrameRate,
    Feature::Count,
    Feature::Time,
    Feature::Width,
    Feature::Height,
    Feature::OffsetX,
    Feature::OffsetY,
    Feature::WindowTop,
    Feature::WindowHeight,
];

#[derive(Clone, Copy)]
enum Holds {
    Feature(Feature),
    Table,
    ReadOnly,
}

/// Words at neighbouring addresses that are written in one way.
struct Run {
    address: u32,
    words: usize,
    cells: Cell,
    holds: Holds,
}

fn runs(p: &mut Assembler, features: &Features) -> Vec<Run> {
    let of_feature = |&f: &Feature| Run {
        address: f.address(0),
        words: f.words(),
        cells: features.get(f),
        holds: Holds::Feature(f),
    };
    let of_table = |table| Run {
        address: table_address(table),
        words: TABLE_WORDS,
        cells: features.table(table),
        holds: Holds::Table,
    };
    let mut xml = description::zipped_xml(features.capacity);
    xml.resize(xml.len().next_multiple_of(4), 0);
    let cells = p.memory.constants(&to_words(&xml));
    let xml = Run { address: XML_ADDRESS, words: xml.len() / 4, cells, holds: Holds::ReadOnly };
    let (address, cells) = (HISTOGRAM_ADDRESS, features.histogram);
    let histogram = Run { address, words: HISTOGRAM_WORDS, cells, holds: Holds::ReadOnly };
    let writable = Feature::ALL.iter().map(of_feature).chain(Table::ALL.map(of_table));
    writable.chain([histogram, xml]).collect()
}

pub struct Registers {
    pub address: Cell,
    pub word: Cell,
    /// Why the access was refused. One that succeeds leaves it alone.
    pub refused: Cell,
    /// The sender is not shut out.
    pub may_read: Cell,
    pub read: Routine,
    pub write: Routine,
}

/// What the code that takes a written word works with.
struct Writing<'a> {
    features: &'a Features,
    clock: &'a Clock,
    control: &'a Control,
    stream: &'a Stream,
    word: Cell,
    target: Cell,
    bad_value: Label,
}

impl Registers {
    pub fn new(
        p: &mut Assembler,
        features: &Features,
        clock: &Clock,
        control: &Control,
        stream: &Stream,
    ) -> Self {
        let [address, word, refused, may_read, run, pointer, handler] = p.memory.cells();
        let runs = runs(p, features);
        let searched = runs.len().next_power_of_two();
        let mut column = |of: fn(&Run) -> u32, length: usize| {
            let values = runs.iter().map(of).chain(std::iter::repeat(u32::MAX));
            p.memory.constants(&values.take(length).collect::<Vec<_>>())
        };
        let starts = column(|run| run.address, searched);
        let lengths = column(|run| run.words as u32, runs.len());
        let cells = column(|run| run.cells.address, runs.len());
        let handlers = column(|_| 0, runs.len());
        let reserved = p.memory.constants(&[0]);
        let refuse_if = |p: &mut Assembler, test: Test, why: u8, done: Label| {
            p.when(test, |p| {
                p.set(refused, u32::from(why));
                p.jump(done);
            });
        };

        // A reserved word is read as a constant 0, and written as the last run is.
        let find = p.routine(|p, done| {
            p.set(run, 0);
            for stride in (0..searched.ilog2()).rev().map(|bit| 1 << bit) {
                let start = starts.nth(stride).at(run);
                p.when(address.at_least(start), |p| p.set(run, run + stride));
            }
            p.set(pointer, (address - starts.at(run)) >> 2);
            p.when(pointer.below(lengths.at(run)), |p| {
                p.set(pointer, pointer + cells.at(run));
                p.jump(done);
            });
            refuse_if(p, address.at_least(BOOTSTRAP_END), refusal::BAD_ADDRESS, done);
            p.set(pointer, reserved.address);
            p.set(run, runs.len() as u32 - 1);
        });
        let read = p.routine(|p, done| {
            refuse_if(p, (address & 3).is_set(), refusal::MISALIGNED, done);
            refuse_if(p, may_read.is_zero(), refusal::ACCESS_DENIED, done);
            p.call(find);
            p.when(refused.is_zero(), |p| p.set(word, pointer.target()));
        });
        let write = p.routine(|p, done| {
            refuse_if(p, (address & 3).is_set(), refusal::MISALIGNED, done);
            p.when(control.sender_is_owner.is_zero(), |p| {
                let is_taken = features.get(Feature::Privilege).is_set();
                refuse_if(p, is_taken, refusal::ACCESS_DENIED, done);
                let is_no_claim = address.is_not(Feature::Privilege.address(0));
                refuse_if(p, is_no_claim, refusal::ACCESS_DENIED, done);
            });
            p.call(find);
            p.jump_if(refused.is_set(), done);
            p.set(handler, handlers.at(run));
            p.jump_to(handler, 0);

            let protected = p.here();
            p.set(refused, u32::from(refusal::WRITE_PROTECTED));
            p.jump(done);
            let (target, bad_value) = (pointer.target(), p.label());
            let writing = Writing { features, clock, control, stream, word, target, bad_value };
            for (i, run) in runs.iter().enumerate() {
                let entry = p.here();
                let is_writable = writing.take(p, run.holds);
                p.memory.define(handlers.nth(i), if is_writable { entry } else { protected });
                if is_writable {
                    p.jump(done);
                }
            }
            p.place(bad_value);
            p.set(refused, u32::from(refusal::BAD_PARAMETER));
        });
        Self { address, word, refused, may_read, read, write }
    }
}

impl Writing<'_> {
    /// Writes the code that takes a word of such a run, unless it cannot be written.
    fn take(&self, p: &mut Assembler, holds: Holds) -> bool {
        match holds {
            Holds::Feature(feature) if feature.info().access != Access::ReadOnly => {
                self.check(p, feature);
                self.act(p, feature);
            }
            Holds::Table => {
                p.set(self.target, self.word);
                p.set(self.features.tables_changed, 1);
                p.set(self.features.changed, 1);
            }
            _ => return false,
        }
        true
    }

    fn check(&self, p: &mut Assembler, feature: Feature) {
        let word = self.word;
        if feature.kept_bits() != u32::MAX {
            p.set(word, word & feature.kept_bits());
        }
        if feature.step() > 1 {
            p.jump_if((word & (feature.step() - 1)).is_set(), self.bad_value);
        }
        let limits = feature.limits(self.features.capacity);
        if let Kind::Enumeration(choices) = feature.info().kind {
            let named = p.label();
            choices.iter().for_each(|choice| p.jump_if(word.is(choice.1), named));
            p.jump(self.bad_value);
            p.place(named);
        } else if let Ok(values) = u32::try_from(limits.end() - limits.start() + 1) {
            p.jump_if((word - *limits.start() as u32).at_least(values), self.bad_value);
        }
    }

    fn act(&self, p: &mut Assembler, feature: Feature) {
        let Self { features, control, word, target, .. } = *self;
        match feature {
            Feature::Start => p.set(features.get(Feature::Streaming), 1),
            Feature::Stop => p.call(control.stop_stream),
            Feature::Privilege => {
                p.set(target, word);
                p.choose(word.is_set(), |p| p.call(control.claim), |p| p.call(control.release));
            }
            Feature::StreamPort | Feature::StreamHost => p.when(word.is_not(target), |p| {
                p.set(target, word);
                p.call(self.stream.abandon);
            }),
            Feature::TimestampControl => {
                let latched =
                    [Feature::TimestampHigh, Feature::TimestampLow].map(|f| features.get(f));
                for (latched, running) in latched.into_iter().zip(self.clock.timestamp) {
                    p.when((word & LATCH_TIMESTAMP).is_set(), |p| p.set(latched, running));
                    p.when((word & ZERO_TIMESTAMP).is_set(), |p| p.set(running, 0));
                }
            }
            Feature::Time | Feature::Auto => {
                p.set(features.get(Feature::Auto), 0);
                p.set(features.aimed_count, 0);
                p.set(target, word);
            }
            _ => p.set(target, word),
        }
        if feature.info().access == Access::Grouped {
            p.set(features.changed, 1);
        }
        if OF_SENSOR.contains(&feature) {
            p.set(features.sensor_changed, 1);
        }
    }
}
