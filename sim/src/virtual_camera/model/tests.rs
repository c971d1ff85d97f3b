use std::net::Ipv4Addr;

use hdrcam_protocol::Table;
use hdrcam_protocol::camera::chunk::{self, Exposures};
use hdrcam_protocol::camera::gvcp::{code, refusal};
use hdrcam_protocol::camera::gvsp::{self, Header};
use hdrcam_protocol::camera::{
    Access, Capacity, Kind, XML_ADDRESS, privilege, serial, table_address,
};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng, rngs::SmallRng};

use super::*;
use crate::subject::{Conditions, Scene, Subject};

const OWNER: Host = Host::Udp(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 1));
const OTHER: Host = Host::Udp(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 2));
const SMALL: Capacity = Capacity { exposures: 3, width: 24, height: 20 };

/// A small camera that [`OWNER`] controls, stepped a frame at a time.
struct Rig {
    control: ControlPlane,
    sequencer: Sequencer,
    merger: Merger,
    id: u16,
}

impl Rig {
    fn new() -> Self {
        let control = ControlPlane::new(&Identity { capacity: SMALL, ..Identity::default() });
        let subject = Subject::new(Scene::Room, Conditions::default());
        let sequencer = Sequencer::new(subject, control.registers.in_use());
        let mut rig = Self { control, sequencer, merger: Merger::default(), id: 0 };
        rig.set(&[(Feature::Privilege, privilege::CONTROL), (Feature::ChunkMode, 1)]);
        rig.set(&[(Feature::StreamHost, 1), (Feature::StreamPort, 1), (Feature::Start, 1)]);
        rig
    }

    /// Gives the refusal, or 0, and the body.
    fn ask(&mut self, host: Host, code: u16, body: &[u32]) -> (u8, Vec<u32>) {
        self.id = self.id.wrapping_add(1);
        let answer = self.control.answer(host, &Packet::command(code, self.id, body).encode());
        let answer = Packet::decode(&answer.unwrap()).unwrap();
        (answer.detail, answer.words())
    }

    fn set(&mut self, writes: &[(Feature, u32)]) {
        let body: Vec<_> = writes.iter().flat_map(|&(f, word)| [f.address(0), word]).collect();
        assert_eq!(self.ask(OWNER, code::WRITE_REGISTERS, &body).0, 0, "{writes:?}");
    }

    fn get(&self, feature: Feature) -> u32 {
        self.control.registers.read(feature.address(0)).unwrap()
    }

    /// The payload that the next sensor frame gives.
    fn frame(&mut self) -> Option<Vec<u8>> {
        let shot = self.sequencer.begin(self.control.registers.in_use());
        let plan = self.merger.plan(shot, &mut self.control.registers)?;
        let data = |packet: Vec<u8>| {
            let (header, body) = Header::decode(&packet).unwrap();
            if header.format == gvsp::format::PAYLOAD { body.to_vec() } else { Vec::new() }
        };
        Some(self.merger.merge(plan)?.1.packets(1).flat_map(data).collect())
    }

    fn ticks(&mut self) -> Option<Vec<u32>> {
        let payload = self.frame()?;
        let made_of = Exposures::decode(chunk::find(&payload, chunk::EXPOSURES)?)?;
        Some(made_of.exposures.iter().map(|exposure| exposure.ticks).collect())
    }
}

#[test]
fn a_write_is_refused_for_its_first_fault_and_says_how_far_it_came() {
    let (mut rig, width) = (Rig::new(), Feature::Width.address(0));
    let cases = [
        (OTHER, width + 1, refusal::MISALIGNED),
        (OTHER, 0x9_0000, refusal::ACCESS_DENIED),
        (OTHER, Feature::Privilege.address(0), refusal::ACCESS_DENIED),
        (OWNER, 0x9_0000, refusal::BAD_ADDRESS),
        (OWNER, Feature::WidthMax.address(0), refusal::WRITE_PROTECTED),
        (OWNER, 0x44, refusal::WRITE_PROTECTED),
        (OWNER, XML_ADDRESS, refusal::WRITE_PROTECTED),
        (OWNER, width, refusal::BAD_PARAMETER),
    ];
    for (host, address, refusal) in cases {
        assert_eq!(rig.ask(host, code::WRITE_REGISTERS, &[address, 17]), (refusal, vec![0]));
    }
    assert_eq!(rig.get(Feature::CommandsRefused) as usize, cases.len());
    let answer = rig.ask(OWNER, code::WRITE_MEMORY, &[width, 18, 9999, 0]);
    assert_eq!((answer, rig.get(Feature::Width)), ((refusal::BAD_PARAMETER, vec![4]), 18));
}

#[test]
fn control_lapses_only_when_its_owner_is_silent() {
    let (mut rig, ask) = (Rig::new(), [Feature::Privilege.address(0)]);
    rig.set(&[(Feature::Hold, 1), (Feature::Privilege, privilege::EXCLUSIVE)]);
    for host in [OWNER, OWNER, OTHER] {
        rig.control.pass(Duration::from_secs(2));
        let refusal = if host == OWNER { 0 } else { refusal::ACCESS_DENIED };
        assert_eq!(rig.ask(host, code::READ_REGISTERS, &ask).0, refusal);
        assert_eq!(rig.ask(host, code::DISCOVERY, &[]).1.len(), gvcp::DISCOVERY_BYTES / 4);
    }
    rig.control.pass(Duration::from_secs(2));
    let cleared = [Feature::Privilege, Feature::Streaming, Feature::StreamPort, Feature::Hold];
    assert_eq!((cleared.map(|f| rig.get(f)), rig.get(Feature::ControlLapses)), ([0; 4], 1));
    assert_eq!(rig.ask(OTHER, code::WRITE_REGISTERS, &[ask[0], 2]), (0, vec![1]));
}

#[test]
fn a_repeated_write_is_answered_without_acting() {
    let mut rig = Rig::new();
    for _ in 0..2 {
        rig.id = 70;
        rig.control.pass(Duration::from_millis(8));
        rig.set(&[(Feature::TimestampControl, 2)]);
        assert_eq!(rig.get(Feature::TimestampLow), 1_000_000);
    }
}

#[test]
fn noise_is_counted_and_the_next_command_works() {
    let (mut rig, mut random) = (Rig::new(), SmallRng::seed_from_u64(1));
    let good = Packet::command(code::READ_REGISTERS, 0, &[Feature::WidthMax.address(0)]);
    let wanted = serial::encode(&good.answer(None, &[24]).encode());
    for round in 1..200 {
        assert_eq!(rig.control.answer(OTHER, &good.encode()[..random.random_range(1..12)]), None);
        let noise: Vec<u8> = (0..20).map(|_| random.random_range(0..serial::END)).collect();
        assert_eq!(rig.control.serial(&[noise, serial::encode(&good.encode())].concat()), wanted);
        assert_eq!(
            [Feature::PacketsDamaged, Feature::SerialErrors].map(|f| rig.get(f)),
            [round; 2]
        );
    }
}

#[test]
fn any_command_gets_an_answer_that_fits_a_packet() {
    let (mut rig, mut random) = (Rig::new(), SmallRng::seed_from_u64(2));
    let words =
        [0, 1, 4, 536, 540, 0xfffc, XML_ADDRESS, table_address(Table::Weight), u32::MAX - 3];
    for _ in 0..20_000 {
        let length = *[0, 1, 2, 2, 3, 135, 136].choose(&mut random).unwrap();
        let body: Vec<_> = (0..length).map(|_| *words.choose(&mut random).unwrap()).collect();
        let (refusal, answer) = rig.ask(OWNER, random.random_range(0x7f..0x88), &body);
        assert!(4 * answer.len() <= gvcp::LONGEST_BODY && (length < 136 || refusal != 0));
    }
}

#[test]
fn held_times_act_together_and_late() {
    let mut rig = Rig::new();
    let frames: Vec<_> = (0..4).map(|_| rig.ticks()).collect();
    let old = rig.control.registers.written.words(Feature::Time)[..3].to_vec();
    assert_eq!(frames, [None, None, None, Some(old.clone())]);
    rig.set(&[(Feature::Hold, 1)]);
    rig.ask(OWNER, code::WRITE_MEMORY, &[Feature::Time.address(0), 500, 400, 300]);
    assert!((0..5).all(|_| rig.ticks().as_ref() == Some(&old)));
    rig.set(&[(Feature::Hold, 0)]);
    let new_ones = |_| rig.ticks().unwrap().iter().filter(|&&ticks| ticks <= 500).count();
    assert_eq!((0..4).map(new_ones).collect::<Vec<_>>(), [0, 1, 2, 3]);
    assert_eq!(rig.control.registers.written.words(Feature::TimeUsed), [300, 400, 500, 0]);
}

#[test]
fn a_slow_link_skips_frames_and_counts_them() {
    let mut rig = Rig::new();
    rig.set(&[(Feature::FrameRate, 32), (Feature::PacketSize, 220), (Feature::PacketGap, 0xffff)]);
    let sent = (0..40).filter_map(|_| rig.frame()).count() as u32;
    assert!((5..20).contains(&sent), "{sent}");
    assert_eq!(
        [Feature::FramesMerged, Feature::FramesSkipped].map(|f| rig.get(f)),
        [sent + 1, 39 - sent]
    );
}

#[test]
fn any_accepted_settings_give_frames_of_the_payload_size() {
    let (mut rig, mut random) = (Rig::new(), SmallRng::seed_from_u64(3));
    for round in 0..60 {
        for &feature in Feature::ALL.iter().filter(|f| f.info().access == Access::Grouped) {
            let limits = feature.limits(SMALL);
            for element in 0..feature.words() {
                let numbers = [*limits.start(), *limits.end(), random.random_range(limits.clone())];
                let word = match feature.info().kind {
                    Kind::Enumeration(choices) => choices.choose(&mut random).unwrap().1,
                    _ => *numbers.choose(&mut random).unwrap() as u32 & !(feature.step() - 1),
                };
                let write = [feature.address(element), word];
                assert_eq!(rig.ask(OWNER, code::WRITE_REGISTERS, &write).0, 0);
            }
        }
        for table in Table::ALL.into_iter().filter(|_| round % 20 == 19) {
            random.fill(rig.control.registers.written.table_mut(table));
        }
        let payload = (0..12).find_map(|_| rig.frame()).expect("frames go on");
        assert_eq!(payload.len(), rig.get(Feature::PayloadSize) as usize);
    }
}
