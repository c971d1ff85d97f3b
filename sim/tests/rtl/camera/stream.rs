//! From the sensor's pins to the stream's bytes.

use hdrcam_hdl::camera::{Blueprint, Memory};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::chunk::Exposures;
use hdrcam_protocol::camera::gvcp::code;
use hdrcam_protocol::camera::sensor::{LONGEST_TICKS, SHORTEST_TICKS};
use hdrcam_protocol::camera::{
    Capacity, Feature, Identity, PixelFormat, ReferenceMode, TABLE_WORDS, table_address,
};

use hdrcam_sim::board::BoardOptions;

use super::rig::{Rig, brisk, build, room};
use crate::random::Random;

pub fn times(made: &Exposures) -> Vec<u32> {
    made.exposures.iter().map(|exposure| exposure.ticks).collect()
}

pub fn assert_consecutive(made: &[Exposures]) {
    let numbers: Vec<_> = made.iter().map(|made| made.frame).collect();
    assert!(numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]), "frames {numbers:?}");
}

#[test]
fn each_format_equals_the_model_with_its_chunks() {
    let mut rig = Rig::new(brisk()).streaming(64, 48);
    rig.set(&[(Feature::ChunkEnable, &[1, 1])]);
    for &(_, format) in PixelFormat::CHOICES {
        rig.set(&[(Feature::Format, &[format])]);
        rig.settle();
        rig.check_next(2);
        let block = rig.next_block();
        assert_eq!(block.leader.pixel_format, format);
        assert_eq!(block.payload.len() as u32, rig.get(Feature::PayloadSize));
    }
    assert_eq!((rig.faults(), rig.abandoned), (vec![], 0));
}

#[test]
fn a_frame_without_chunks_is_its_pixels_alone() {
    let mut rig = Rig::new(brisk()).streaming(32, 16);
    rig.set(&[(Feature::Format, &[PixelFormat::Raw10 as u32]), (Feature::ChunkMode, &[0])]);
    rig.settle();
    let block = rig.next_block();
    let newest = rig.board.sensor_frames_begun() - 1;
    assert!(block.payload == rig.model.merge(&rig.sensor_frames(newest, 3), 0).0);
}

#[test]
fn no_frame_is_lost_or_has_a_wrong_time_when_the_shutters_change() {
    let mut rig = Rig::new(brisk()).streaming(32, 32);
    let mut made = rig.check_next(2);
    let mut random = Random::new(3);
    for wanted in [[500, 90_001, 7000], [LONGEST_TICKS, SHORTEST_TICKS, 4000], [999; 3]] {
        rig.run(random.bits(15).into());
        let before = times(made.last().unwrap());
        rig.set(&[(Feature::Time, &wanted)]);
        let changing = rig.check_next(7);
        let mut sorted = wanted.to_vec();
        sorted.sort_unstable();
        assert!(changing.iter().map(times).any(|times| times != before && times != sorted));
        assert_eq!(times(&changing[6]), sorted);
        assert_eq!(rig.words(Feature::TimeUsed)[..3], sorted);
        made.extend(changing);
    }
    assert_consecutive(&made);
    assert_eq!(rig.faults(), []);
}

fn scramble(rig: &mut Rig, random: &mut Random, capacity: Capacity) {
    let mut words = |feature: Feature, least: i32, most: i32| {
        let span = (most - least + 1) as u32;
        let pick = |_| (least + (u32::from(random.bits(16)) % span) as i32) as u32;
        (feature, (0..feature.words()).map(pick).collect::<Vec<_>>())
    };
    let reach = if words(Feature::Hold, 0, 3).1 == [0] { 255 } else { 9 };
    let mut settings = vec![
        words(Feature::Count, 1, capacity.exposures as i32),
        words(Feature::Time, 200, 60_000),
        words(Feature::Deghost, 0, 2),
        words(Feature::Reference, 0, ReferenceMode::Newest as i32),
        words(Feature::Black, 0, 30),
        words(Feature::White, 900, 1023),
        words(Feature::ShiftX, -reach, reach),
        words(Feature::ShiftY, -reach, reach),
        words(Feature::Low, 0, 300),
        words(Feature::High, 300, 600),
        words(Feature::Gain, 0, 700),
        words(Feature::Key, 500, 2000),
        words(Feature::WhitePoint, 0, 4000),
        words(Feature::AverageMin, 0, 9000),
        words(Feature::AverageMax, 8000, 16_383),
        words(Feature::Matrix, -400, 1200),
        words(Feature::Smoothing, 0, 6),
    ];
    for feature in [Feature::WindowTop, Feature::WindowHeight] {
        settings.push((feature, words(feature, 0, 20).1.iter().map(|half| 2 * half).collect()));
    }
    for feature in [Feature::Width, Feature::Height, Feature::OffsetX, Feature::OffsetY] {
        settings.push((feature, vec![2 * words(feature, 8, 20).1[0]]));
    }
    let format = PixelFormat::CHOICES[words(Feature::Format, 0, 3).1[0] as usize].1;
    settings.extend([(Feature::Format, vec![format]), (Feature::ChunkEnable, vec![1, 1])]);
    settings.push((Feature::PacketSize, vec![4 * words(Feature::PacketSize, 55, 375).1[0]]));
    rig.set(&settings.iter().map(|(feature, words)| (*feature, &words[..])).collect::<Vec<_>>());
}

fn follows_random_settings(mut rig: Rig, capacity: Capacity, rounds: usize) {
    let mut random = Random::new(capacity.exposures as u64);
    for _ in 0..rounds {
        scramble(&mut rig, &mut random, capacity);
        rig.settle();
        rig.check_next(2);
    }
    assert_eq!(rig.faults(), []);
}

#[test]
fn random_settings_and_shifts_equal_the_model() {
    follows_random_settings(Rig::new(brisk()).streaming(16, 16), Capacity::default(), 12);
}

const SMALL: Capacity = Capacity { exposures: 4, width: 48, height: 40 };

/// It has all that the default camera lacks.
pub fn small_camera(options: BoardOptions) -> Rig {
    let identity = Identity { capacity: SMALL, mac: [2, 1, 2, 3, 4, 5], ..Identity::default() };
    let build = build(&Blueprint { identity, memory: Memory::OnChip, test_scene: true });
    Rig::of(&build, &identity, options, room())
}

#[test]
#[ignore = "slow: make test-slow"]
fn a_camera_of_four_exposures_with_memory_on_chip_equals_the_model() {
    let mut rig = small_camera(brisk()).streaming(48, 40);
    assert_consecutive(&rig.check_next(8));
    follows_random_settings(rig, SMALL, 6);
}

#[test]
fn held_settings_and_tables_act_together_when_let_go() {
    let mut rig = Rig::new(brisk()).streaming(32, 16);
    rig.set(&[(Feature::Hold, &[1])]);
    rig.check_next(1);
    rig.set(&[(Feature::Key, &[600]), (Feature::ShiftX, &[1, 2, 3])]);
    for first in (0..TABLE_WORDS as u32).step_by(128) {
        // A response that is linear in its log.
        let entries = (first..first + 128).map(|code| 8 * code);
        let address = table_address(Table::Response) + 4 * first;
        rig.write(code::WRITE_MEMORY, &[address].into_iter().chain(entries).collect::<Vec<_>>());
    }
    let waiting = rig.blocks.len();
    assert_consecutive(&rig.check_next(waiting + 2));
    rig.set(&[(Feature::Hold, &[0])]);
    rig.settle();
    assert_eq!(rig.check_next(2)[1].exposures[2].shift, (3, 0));
}

#[test]
fn packets_keep_their_gap_and_a_slow_link_skips_whole_frames() {
    let mut rig = Rig::new(brisk()).streaming(32, 32);
    rig.set(&[(Feature::PacketSize, &[300]), (Feature::PacketGap, &[20_000])]);
    rig.settle();
    let (block, skipped) = (rig.next_block(), rig.get(Feature::FramesSkipped));
    // Ethernet adds 38 bytes to an IP packet.
    assert_eq!(block.clocks[2] - block.clocks[1], 300 + 38 + 20_000);
    let made = rig.check_next(2);
    assert!(made[1].frame > made[0].frame + 1);
    assert!(rig.get(Feature::FramesSkipped) > skipped);
    assert_eq!(rig.faults(), []);
}
