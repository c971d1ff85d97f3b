//! Frames from packets that are lost, repeated, reordered or damaged.

use hdrcam_link::{Assembler, Event, Feature, Loss, LossCause};
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::mock::State;

const PACKET_SIZE: usize = 400;
const PIXELS: usize = 64 * 48;

fn camera(has_chunks: bool) -> State {
    let mut state = State::new();
    state.set(Feature::PacketSize, PACKET_SIZE as u32);
    state.set(Feature::ChunkMode, has_chunks.into());
    state
}

/// Each whole frame's number, or its loss.
fn assemble(datagrams: &[Vec<u8>]) -> Vec<Result<u16, Loss>> {
    let (mut assembler, mut outcomes) = (Assembler::new(PACKET_SIZE, 2 * PIXELS), Vec::new());
    for datagram in datagrams {
        assembler.push(datagram, |event| match event {
            Event::Frame(frame) => {
                assert!(frame.pixels() == [frame.block() as u8; PIXELS], "wrong pixels passed");
                outcomes.push(Ok(frame.block()));
            }
            Event::Lost(loss) => outcomes.push(Err(loss)),
        });
    }
    outcomes
}

fn lost(block: u16, frames: u64, cause: LossCause) -> Result<u16, Loss> {
    Err(Loss { block, frames, cause })
}

#[test]
fn any_missing_or_cut_packet_loses_its_frame_and_no_other() {
    for camera in [camera(false), camera(true)] {
        for victim in 0..camera.frame(1).len() {
            let (mut missing, mut cut) = (camera.frame(1), camera.frame(1));
            missing.remove(victim);
            let outcomes = assemble(&[missing, camera.frame(2)].concat());
            assert_eq!(outcomes, [lost(1, 1, LossCause::Packets(1)), Ok(2)], "packet {victim}");
            if victim + 1 < cut.len() {
                cut[victim].pop();
                let outcomes = assemble(&[cut, camera.frame(2)].concat());
                assert!(matches!(outcomes[..], [Err(_), Ok(2)]), "packet {victim}: {outcomes:?}");
            }
        }
    }
}

#[test]
fn order_and_repeats_within_a_frame_do_not_matter() {
    let (camera, mut random) = (camera(true), SmallRng::seed_from_u64(1));
    for _ in 0..200 {
        let mut packets = [camera.frame(7), camera.frame(7)[2..5].to_vec()].concat();
        packets.shuffle(&mut random);
        let mut next = camera.frame(8);
        next.insert(3, camera.frame(7).remove(2));
        assert_eq!(assemble(&[packets, next].concat()), [Ok(7), Ok(8)]);
    }
}

#[test]
fn packets_that_overtake_others_lose_no_frame_even_across_frames() {
    let (camera, mut random) = (camera(true), SmallRng::seed_from_u64(3));
    let blocks = Vec::from_iter((65_400..=u16::MAX).chain(1..200));
    let whole = Vec::from_iter(blocks.iter().copied().map(Ok));
    for (distance, chance) in [(1, 0.05), (1, 0.5), (4, 0.3)] {
        let mut packets = Vec::from_iter(blocks.iter().flat_map(|&block| camera.frame(block)));
        for group in packets.chunks_exact_mut(distance + 1) {
            group.swap(0, if random.random_bool(chance) { distance } else { 0 });
        }
        assert_eq!(assemble(&packets), whole);
    }
}

#[test]
fn losses_are_told_in_the_order_of_the_stream() {
    let camera = camera(false);
    let mut frames = [1, 4, 5, 6, 7].map(|block| camera.frame(block));
    [0, 1, 2].into_iter().for_each(|k| drop(frames[k].pop()));
    let cut = |block| lost(block, 1, LossCause::Packets(1));
    let told = [cut(1), lost(2, 2, LossCause::Unseen), cut(4), cut(5), Ok(6), Ok(7)];
    assert_eq!(assemble(&frames.concat()), told);
}

#[test]
fn frames_of_which_nothing_came_are_counted_across_the_wrap() {
    let camera = camera(false);
    let run = |blocks: &[u16]| {
        assemble(&blocks.iter().flat_map(|&b| camera.frame(b)).collect::<Vec<_>>())
    };
    assert_eq!(run(&[65535, 1]), [Ok(65535), Ok(1)]);
    assert_eq!(run(&[65534, 3]), [Ok(65534), lost(65535, 3, LossCause::Unseen), Ok(3)]);
    assert_eq!(run(&[9, 1, 2]), [Ok(9), Ok(1), Ok(2)], "a camera that counts anew");
}

#[test]
fn damaged_headers_never_pass_wrong_pixels_on() {
    let (camera, mut random) = (camera(true), SmallRng::seed_from_u64(2));
    for _ in 0..3000 {
        let mut packets = camera.frame(1);
        let victim = random.random_range(0..packets.len());
        let header_bytes = if victim == 0 { packets[0].len() } else { 8 };
        packets[victim][random.random_range(0..header_bytes)] = random.random();
        let outcomes = assemble(&[packets, camera.frame(2), camera.frame(3)].concat());
        assert_eq!(outcomes.last(), Some(&Ok(3)));
    }
}
