//! Seeded faults, several at a time. The camera must count each loss, stream nothing wrong, and be
//! exact again within two sequences.

use std::collections::BTreeMap;
use std::ops::Range;

use hdrcam_protocol::camera::gvcp::code;
use hdrcam_protocol::camera::{Access, Category, Feature, Identity, privilege};
use hdrcam_sim::board::{BoardOptions, FrameFault, Pace, on_wire};
use hdrcam_sim::virtual_camera::ControlPlane;

use super::rig::{HOST_PORT, Rig, brisk};
use crate::random::Random;

const SIZE: (u32, u32) = (32, 16);
const SEQUENCE: u32 = 3;
/// The sensor's clocks between frames: enough for the link to carry each one.
const GAP: u32 = 32_000;
/// About the camera's clocks in a frame.
const FRAME: usize = 36_000;
/// Larger pictures take seconds each to simulate.
const MOST_SIDE: u32 = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    WrongLine,
    MemoryStall,
    DamagedPackets,
    SerialNoise,
    Flood,
    StoppedClock,
    RandomRegisters,
    Reset,
}

/// Far more blocks than a round leaves waiting.
const MOST_CATCHING_UP: usize = 10_000;

/// In the order that a round injects them. The first four go on while the others happen.
const FAULTS: [Fault; 8] = {
    use Fault::*;
    [
        WrongLine,
        MemoryStall,
        DamagedPackets,
        SerialNoise,
        Flood,
        StoppedClock,
        RandomRegisters,
        Reset,
    ]
};

/// What the counters must have risen by after a round.
#[derive(Default)]
struct Owed {
    damaged_frames: u32,
    damaged_packets: u32,
    lost_packets: u32,
    refusals: u32,
    restarts: u32,
}

struct Campaign {
    rig: Rig,
    random: Random,
    owed: Owed,
    counters: BTreeMap<&'static str, u32>,
}

/// With short frames, so that the camera soon misses a silent sensor.
fn start(rig: &mut Rig) {
    rig.set(&[
        (Feature::Privilege, &[privilege::CONTROL]),
        (Feature::Width, &[SIZE.0]),
        (Feature::Height, &[SIZE.1]),
        (Feature::FrameRate, &[32]),
        (Feature::Time, &[200, 800, 3200]),
    ]);
    rig.start(SIZE.0, SIZE.1);
}

impl Campaign {
    /// The seed also decides what uninitialised registers hold.
    fn new(seed: u32) -> Self {
        let options =
            BoardOptions { seed, pace: Pace::Brisk { gap: GAP }, view: Some((32, 16)), ..brisk() };
        let mut rig = Rig::new(options);
        start(&mut rig);
        rig.check_next(2);
        let (random, counters) = (Random::new(seed.into()), BTreeMap::new());
        let mut campaign = Self { rig, random, owed: Owed::default(), counters };
        drop(campaign.counted());
        campaign
    }

    /// How much each counter has risen since the last call, read in one command.
    fn counted(&mut self) -> impl Fn(Feature) -> u32 + use<> {
        let all = Feature::ALL.iter().filter(|own| own.info().category == Category::Counters);
        let addresses = Vec::from_iter(all.clone().map(|own| own.address(0)));
        let command = self.rig.command(code::READ_REGISTERS, &addresses);
        let now = self.rig.ask_both(HOST_PORT, &command).unwrap()[0].words();
        let now: BTreeMap<_, _> = all.map(|own| own.name()).zip(now).collect();
        let before = std::mem::replace(&mut self.counters, now.clone());
        move |own| now[own.name()] - before.get(own.name()).unwrap_or(&0)
    }

    fn dwell(&mut self, most: usize) {
        self.rig.run(self.random.between(1, most) as u64);
    }

    fn inject(&mut self, fault: Fault) {
        let Self { rig, random, owed, .. } = self;
        match fault {
            Fault::WrongLine => {
                let (line, pixels) = (random.between(0, 15), random.between(1, 20));
                rig.board.damage_sensor_frame(match random.between(0, 2) {
                    0 => FrameFault::CutShort { lines: line },
                    1 => FrameFault::ShortLine { line, pixels },
                    _ => FrameFault::LongLine { line, pixels },
                });
                owed.damaged_frames += 1;
            }
            Fault::MemoryStall => rig.board.stall_memory(random.between(1, 3 * FRAME) as u64),
            Fault::DamagedPackets => {
                for _ in 0..random.between(1, 4) {
                    let stop = rig.command(code::WRITE_REGISTERS, &[Feature::Stop.address(0), 1]);
                    let mut wire = on_wire(&rig.datagram(HOST_PORT, &stop));
                    let at = random.between(8, wire.len() - 1);
                    let mut error_at = None;
                    match random.between(0, 2) {
                        0 => wire[at] ^= 1 << random.between(0, 7),
                        1 => wire.truncate(at),
                        _ => error_at = Some(at),
                    }
                    rig.board.send_raw(&wire, error_at);
                    owed.damaged_packets += 1;
                }
            }
            Fault::SerialNoise => {
                rig.board.send_serial_glitch(random.between(1, 400) as u32);
                rig.board
                    .send_serial(&Vec::from_iter((0..4).map(|_| random.between(0, 255) as u8)));
                rig.board.send_serial_bad_stop(random.between(0, 255) as u8);
            }
            Fault::Flood => self.flood(),
            Fault::StoppedClock => self.stop_the_clock(),
            Fault::RandomRegisters => self.write_at_random(),
            Fault::Reset => self.reset(),
        }
    }

    fn flood(&mut self) {
        let (rig, count) = (&mut self.rig, self.random.between(20, 400) as u32);
        rig.run(rig.board.ethernet_backlog() as u64 + 2000);
        let read = rig.command(code::READ_REGISTERS, &[0]);
        (0..count).for_each(|_| rig.board.send_frame(&rig.datagram(HOST_PORT + 1, &read)));
        rig.run(rig.board.ethernet_backlog() as u64);
        let mut answered = 0;
        while rig.wait(FRAME as u64, |rig| rig.frames.pop_front()).is_some() {
            answered += 1;
            assert!(answered <= count, "there are more answers than commands");
        }
        self.owed.lost_packets += count - answered;
    }

    /// For a moment, or until the camera has given the sensor up.
    fn stop_the_clock(&mut self) {
        self.dwell(FRAME);
        self.rig.board.stop_sensor_clock(true);
        self.dwell(FRAME);
        if self.random.chance(0.5) {
            let before = self.rig.get(Feature::SensorRestarts);
            let has_restarted =
                |rig: &mut Rig| (rig.get(Feature::SensorRestarts) > before).then_some(());
            self.rig.wait(self.rig.patience, has_restarted).expect("it gives the sensor up");
            self.owed.restarts += 1;
        }
        self.rig.board.stop_sensor_clock(false);
    }

    /// Any value, into any register but those that say who talks to whom. All are then restored.
    fn write_at_random(&mut self) {
        use Feature::*;
        let links = [Ip, Subnet, Privilege, StreamHost, StreamPort, Heartbeat];
        let is_fair =
            |own: &&Feature| own.info().access != Access::ReadOnly && !links.contains(own);
        let all = Vec::from_iter(Feature::ALL.iter().filter(is_fair));
        self.check_what_came();
        let mut restoring = vec![[Start.address(0), 1]];
        for _ in 0..self.random.between(1, 6) {
            let feature = *all[self.random.between(0, all.len() - 1)];
            let element = self.random.between(0, feature.words() - 1);
            let (address, was) = (feature.address(element), self.rig.words(feature)[element]);
            let any = self.random.between(0, u32::MAX as usize) as u32;
            let word = (any as i32 >> self.random.between(0, 31)) as u32;
            let is_large = matches!(feature, Width | Height) && (MOST_SIDE..=1280).contains(&word);
            let word = if is_large { word % MOST_SIDE } else { word };
            let command = self.rig.command(code::WRITE_REGISTERS, &[address, word]);
            let [answer, modelled] = self.rig.ask_both(HOST_PORT, &command).unwrap();
            assert_eq!(answer, modelled, "{feature:?} = {word}");
            if answer.kind != 0 {
                self.owed.refusals += 1;
            } else if !matches!(feature, Start | Stop) {
                restoring.push([address, was]);
            }
        }
        self.dwell(3 * FRAME);
        restoring.reverse();
        self.rig.write(code::WRITE_REGISTERS, restoring.as_flattened());
    }

    fn reset(&mut self) {
        let begun = self.rig.board.sensor_frames_begun();
        self.rig
            .wait(FRAME as u64 * 9, |rig| (rig.board.sensor_frames_begun() > begun).then_some(()));
        self.quieten();
        self.dwell(FRAME / 3);
        let rig = &mut self.rig;
        rig.board.reset();
        rig.board.finish_reset();
        rig.board.take_frames();
        rig.board.take_sensor_frames();
        rig.model = ControlPlane::new(&Identity::default());
        rig.forget_stream();
        start(rig);
        (self.owed, self.counters) = Default::default();
    }

    /// Runs until the faults that were left to go on have ended.
    fn quieten(&mut self) {
        let is_quiet = |rig: &mut Rig| {
            let board = &rig.board;
            (board.ethernet_backlog() + board.serial_backlog() == 0 && !board.has_faults_left())
                .then_some(())
        };
        self.rig.wait(self.rig.patience, is_quiet).expect("the sensor runs");
    }

    /// Holds every whole block to the model.
    fn check_what_came(&mut self) {
        while let Some(block) = self.rig.blocks.pop_front() {
            self.rig.check(&block);
        }
    }

    /// Gives the sensor frames from the faults' end to the first exact block's, inclusive.
    fn round(&mut self, faults: &[Fault]) -> u32 {
        // From here on, whatever is lost is counted after the last reading.
        let begun = self.rig.board.sensor_frames_begun();
        let mut frames = (0..MOST_CATCHING_UP).map(|_| self.rig.check_next(1)[0].frame);
        let mut newest = frames.find(|&frame| frame >= begun).expect("the frames are numbered on");
        self.dwell(FRAME);
        faults.iter().for_each(|&fault| self.inject(fault));
        self.quieten();
        let has = |fault| faults.contains(&fault);
        let is_upset = has(Fault::RandomRegisters) || has(Fault::Reset);
        let ended = self.rig.board.sensor_frames_begun();
        // Frames that the sensor had begun or planned still have the random settings.
        let was_random = has(Fault::RandomRegisters) && !has(Fault::Reset);
        let first_exact = if was_random { ended + 2 * SEQUENCE - 2 } else { ended };
        let mut missing = 0;
        for passed in 0.. {
            assert!(passed < MOST_CATCHING_UP, "the stream never reaches frame {first_exact}");
            let block = self.rig.next_block();
            let frame = block.newest_frame().unwrap_or_default();
            if !was_random || frame >= first_exact {
                self.rig.check(&block);
            }
            missing += frame.saturating_sub(newest + 1);
            newest = frame;
            if frame >= first_exact {
                break;
            }
        }

        let (risen, owed) = (self.counted(), std::mem::take(&mut self.owed));
        let damaged =
            owed.damaged_frames.saturating_sub(owed.restarts)..=owed.damaged_frames + owed.restarts;
        assert!(
            damaged.contains(&risen(Feature::SensorDamaged)),
            "{}",
            risen(Feature::SensorDamaged)
        );
        assert_eq!(risen(Feature::PacketsDamaged), owed.damaged_packets);
        assert_eq!(risen(Feature::PacketsLost), owed.lost_packets);
        assert_eq!(risen(Feature::CommandsRefused), owed.refusals);
        assert_eq!(risen(Feature::SensorRestarts), owed.restarts);
        assert_eq!(risen(Feature::SerialErrors) > 0, has(Fault::SerialNoise) && !has(Fault::Reset));
        let lost = [
            Feature::SensorDamaged,
            Feature::SensorDropped,
            Feature::MemoryOverflows,
            Feature::SensorRestarts,
        ];
        let explained =
            SEQUENCE * lost.map(&risen).iter().sum::<u32>() + risen(Feature::FramesSkipped);
        assert!(
            is_upset || missing <= explained,
            "{missing} frames are missing, and {explained} counted"
        );
        newest + 1 - ended
    }
}

#[derive(Debug, Default)]
struct Tally {
    faults: BTreeMap<Fault, usize>,
    /// How many rounds took each number of frames to recover from.
    recoveries: BTreeMap<u32, usize>,
}

/// Injects `count` faults or a few more into a camera of each seed.
fn campaign(seeds: Range<u32>, count: usize) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let (mut campaign, mut injected) = (Campaign::new(seed), 0);
        for round in 0.. {
            let mut faults =
                Vec::from_iter(FAULTS.into_iter().filter(|_| campaign.random.chance(0.2)));
            faults.push(FAULTS[round % FAULTS.len()]);
            faults.sort();
            faults.dedup();
            eprint!("seed {seed}, round {round}: {faults:?}");
            let frames = campaign.round(&faults);
            eprintln!(", exact in {frames} frames");
            *tally.recoveries.entry(frames).or_default() += 1;
            injected += faults.len();
            faults.into_iter().for_each(|fault| *tally.faults.entry(fault).or_default() += 1);
            if injected >= count && round + 1 >= FAULTS.len() {
                break;
            }
        }
    }
    assert!(tally.recoveries.keys().all(|&frames| frames <= 2 * SEQUENCE), "{tally:?}");
    tally
}

#[test]
fn the_camera_recovers_from_a_few_faults_of_each_kind() {
    assert_eq!(campaign(0..1, 0).faults.len(), FAULTS.len());
}

#[test]
#[ignore = "slow: make faults"]
fn the_camera_recovers_from_a_thousand_faults() {
    let tally = campaign(1..21, 50);
    println!("{} faults: {tally:?}", tally.faults.values().sum::<usize>());
}
