//! Seeded property tests of the packet decoders.

use hdrcam_protocol::camera::chunk::{self, Exposure, Exposures};
use hdrcam_protocol::camera::gvcp::{self, Packet};
use hdrcam_protocol::camera::gvsp::{self, Header, Leader};
use hdrcam_protocol::camera::serial::{self, Damaged, Decoder};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

fn cases() -> impl Iterator<Item = (u64, SmallRng)> {
    (0..2000).map(|seed| (seed, SmallRng::seed_from_u64(seed)))
}

/// Rich in the bytes that mean something to a decoder.
fn bytes(random: &mut SmallRng, most: usize) -> Vec<u8> {
    let special = [0, 0, 1, 4, 0xff, serial::END, serial::ESCAPE, serial::ESCAPED_END];
    let length = random.random_range(0..=most);
    let mut byte =
        || if random.random() { *special.choose(random).unwrap() } else { random.random() };
    (0..length).map(|_| byte()).collect()
}

fn packet(random: &mut SmallRng) -> Packet {
    let (kind, detail, code, id) = random.random();
    Packet { kind, detail, code, id, body: bytes(random, gvcp::LONGEST_BODY) }
}

fn decoded(wire: &[u8]) -> Vec<Result<Vec<u8>, Damaged>> {
    let mut decoder = Decoder::default();
    wire.iter().filter_map(|&byte| decoder.push(byte)).collect()
}

#[test]
fn a_command_has_the_bytes_that_aravis_sends() {
    let command = Packet::command(gvcp::code::WRITE_REGISTERS, 0xff15, &[0xa00, 2]);
    assert_eq!(command.encode(), [0x42, 1, 0, 0x82, 0, 8, 0xff, 0x15, 0, 0, 0x0a, 0, 0, 0, 0, 2]);
    let refusal = command.answer(Some(gvcp::refusal::ACCESS_DENIED), &[0]);
    assert_eq!(refusal.encode(), [0x80, 6, 0, 0x83, 0, 4, 0xff, 0x15, 0, 0, 0, 0]);
}

#[test]
fn a_control_packet_survives_padding_but_not_a_cut() {
    for (seed, mut random) in cases() {
        let packet = packet(&mut random);
        let wire = packet.encode();
        let padded = [wire.clone(), bytes(&mut random, 20)].concat();
        assert_eq!(Packet::decode(&padded), Some(packet), "seed {seed}");
        assert_eq!(
            Packet::decode(&wire[..random.random_range(0..wire.len())]),
            None,
            "seed {seed}"
        );
    }
}

#[test]
fn whatever_decodes_encodes_to_the_same_bytes() {
    let mut packets = 0;
    for (seed, mut random) in cases() {
        let wire = bytes(&mut random, 300);
        if let Some(packet) = Packet::decode(&wire) {
            assert!(wire.starts_with(&packet.encode()), "seed {seed}");
            packets += 1;
        }
        let stream = Header::decode(&wire).map(|(header, body)| [&header.encode(), body].concat());
        assert_eq!(stream, (wire.len() >= gvsp::HEADER_BYTES).then_some(wire), "seed {seed}");
    }
    assert!(packets > 50);
}

#[test]
fn a_leader_comes_back_unless_it_is_cut() {
    for (seed, mut random) in cases() {
        let (payload, timestamp, pixel_format, width, height, offset) = random.random();
        let leader = Leader { payload, timestamp, pixel_format, width, height, offset };
        let body = leader.encode();
        assert_eq!(
            (body.len(), Leader::decode(&body)),
            (Leader::BYTES, Some(leader)),
            "seed {seed}"
        );
        assert_eq!(Leader::decode(&body[..random.random_range(0..body.len())]), None);
    }
}

#[test]
fn each_chunk_is_found_and_a_wrong_length_hides_those_before_it() {
    for (seed, mut random) in cases() {
        let ids = [chunk::IMAGE, chunk::STATISTICS, chunk::EXPOSURES];
        let (parts, mut payload) = (ids.map(|_| bytes(&mut random, 64)), Vec::new());
        for (id, data) in ids.iter().zip(&parts) {
            payload.extend(data);
            chunk::tag(&mut payload, *id, data.len());
        }
        assert_eq!(ids.map(|id| chunk::find(&payload, id).unwrap().to_vec()), parts, "seed {seed}");
        assert_eq!(chunk::find(&payload, 7), None);
        let too_long = random.random_range(payload.len() as u32..=u32::MAX);
        payload.splice(payload.len() - 4.., too_long.to_be_bytes());
        assert_eq!(ids.map(|id| chunk::find(&payload, id)), [None; 3], "seed {seed}");
        assert_eq!(chunk::find(&bytes(&mut random, 64), chunk::IMAGE), None, "seed {seed}");
    }
}

#[test]
fn exposures_come_back_and_a_changed_word_never_makes_nonsense() {
    for (seed, mut random) in cases() {
        let count = random.random_range(1..=4);
        let mut exposure = || {
            let (ticks, set, age, shift): (u32, _, _, _) = random.random();
            Exposure {
                ticks: ticks.max(1),
                set,
                age,
                shift,
                top: random.random(),
                rows: random.random(),
            }
        };
        let exposures = (0..count).map(|_| exposure()).collect();
        let (frame, tone_average) = random.random();
        let made =
            Exposures { frame, reference: random.random_range(0..count), tone_average, exposures };
        let mut words = gvcp::to_words(&made.encode());
        assert_eq!(Exposures::decode(&made.encode()), Some(made), "seed {seed}");

        let changed = random.random_range(0..12);
        words[changed] = *[0, 2, 5, u32::MAX].choose(&mut random).unwrap();
        if let Some(read) = Exposures::decode(&gvcp::to_bytes(&words)) {
            assert!(changed != 0 && read.exposures.iter().all(|one| one.ticks > 0), "seed {seed}");
            assert!((read.reference as usize) < read.exposures.len(), "seed {seed}");
        }
    }
}

#[test]
fn a_serial_packet_survives_any_noise_before_it() {
    for (seed, mut random) in cases() {
        let packet = packet(&mut random).encode();
        let mut noise = bytes(&mut random, 1200);
        // Half the time it runs on for longer than any frame.
        noise.retain(|&byte| byte != serial::END || seed % 2 == 0);
        let heard = decoded(&[noise, serial::encode(&packet)].concat());
        assert_eq!(heard.last(), Some(&Ok(packet)), "seed {seed}");
    }
}

#[test]
fn a_serial_packet_with_a_flipped_bit_or_a_lost_byte_is_damaged() {
    for (seed, mut random) in cases() {
        let mut wire = serial::encode(&packet(&mut random).encode());
        let place = random.random_range(1..wire.len() - 1);
        if random.random() {
            wire[place] ^= 1 << random.random_range(0..8);
        } else {
            wire.remove(place);
        }
        // A lost or added zero at the very end keeps the CRC right; the header's length tells.
        let heard = decoded(&wire);
        let mut packets = heard.iter().flatten().filter_map(|bytes| Packet::decode(bytes));
        assert!(!heard.is_empty() && packets.next().is_none(), "seed {seed}");
    }
}

#[test]
fn the_longest_serial_packet_passes_and_a_longer_one_does_not() {
    let longest = vec![serial::END; gvcp::HEADER_BYTES + gvcp::LONGEST_BODY];
    assert_eq!(decoded(&serial::encode(&[&longest[..], &[1]].concat())), [Err(Damaged)]);
    assert_eq!(decoded(&serial::encode(&longest)), [Ok(longest)]);
}
