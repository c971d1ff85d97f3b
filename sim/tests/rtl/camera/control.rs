//! Commands, on Ethernet and on the UART.

use std::time::Duration;

use hdrcam_protocol::Table;
use hdrcam_protocol::camera::gvcp::{self, Packet, code, refusal};
use hdrcam_protocol::camera::{
    Access, Capacity, Feature, XML_ADDRESS, description, privilege, serial, table_address,
};

use super::rig::{ANSWER_CLOCKS, HOST_PORT, Rig, brisk};
use crate::random::Random;

/// What depends on time or on the sensor, or would cut this host off.
const UNSTEADY: [Feature; 8] = [
    Feature::Ip,
    Feature::Baud,
    Feature::Uptime,
    Feature::Heartbeat,
    Feature::SensorPresent,
    Feature::SensorSignature,
    Feature::TimestampControl,
    Feature::StreamHost,
];

fn steady() -> impl Iterator<Item = Feature> {
    Feature::ALL.iter().copied().filter(|feature| !UNSTEADY.contains(feature))
}

#[track_caller]
fn agree(rig: &mut Rig, port: u16, command: &[u8]) {
    if let Some([answer, modelled]) = rig.ask_both(port, command) {
        assert_eq!(answer, modelled, "to {:x?}", Packet::decode(command));
    }
}

fn agree_on_every_feature(rig: &mut Rig) {
    for feature in steady() {
        let command =
            rig.command(code::READ_MEMORY, &[feature.address(0), 4 * feature.words() as u32]);
        agree(rig, HOST_PORT, &command);
    }
}

#[test]
fn features_tables_and_xml_power_up_as_the_map_says() {
    let mut rig = Rig::idle();
    agree_on_every_feature(&mut rig);
    let xml = description::zipped_xml(Capacity::default()).len() as u32;
    let runs = Table::ALL.map(|table| (table_address(table), 4096));
    for (start, bytes) in runs.into_iter().chain([(XML_ADDRESS, xml.next_multiple_of(4))]) {
        for at in (0..bytes).step_by(512) {
            let command = rig.command(code::READ_MEMORY, &[start + at, (bytes - at).min(512)]);
            agree(&mut rig, HOST_PORT, &command);
        }
    }
    let discovery = rig.command(code::DISCOVERY, &[]);
    agree(&mut rig, HOST_PORT, &discovery);
    assert_eq!(rig.get(Feature::SensorPresent), 0);
}

#[test]
fn each_setting_takes_its_limits_and_nothing_past_them() {
    let mut rig = Rig::idle();
    for feature in steady().filter(|feature| feature.info().access != Access::ReadOnly) {
        let (least, most) = feature.limits(Capacity::default()).into_inner();
        let claim = [Feature::Privilege.address(0), privilege::CONTROL];
        for number in [least - 1, least, least + 1, most + 1, most] {
            let write = [feature.address(feature.words() - 1), number as u32];
            let command = rig.command(code::WRITE_REGISTERS, &[claim, write].concat());
            agree(&mut rig, HOST_PORT, &command);
        }
    }
    agree_on_every_feature(&mut rig);
}

fn random_command(random: &mut Random) -> Vec<u8> {
    let features: Vec<_> = steady().collect();
    let pair = |random: &mut Random| {
        let feature = features[usize::from(random.bits(12)) % features.len()];
        let address = match random.bits(5) {
            0..=4 => return [Feature::Privilege.address(0), random.bits(2).into()],
            5 => feature.address(0) + 2,
            6 => 0xdf8 + 4 * u32::from(random.bits(2)),
            7 => table_address(Table::Weight) + 4 * (1020 + u32::from(random.bits(3))),
            8 => u32::MAX - 3,
            _ => feature.address(0),
        };
        [address, (random.bits(16) >> random.bits(4)).into()]
    };
    let pairs: Vec<_> = (0..=random.bits(2)).map(|_| pair(random)).collect();
    let (code, body) = match random.bits(4) {
        0 => (code::DISCOVERY, vec![]),
        1 => (random.bits(16), vec![]),
        2 => (code::READ_MEMORY, vec![table_address(Table::Response), random.bits(10).into()]),
        3 => (code::READ_MEMORY, vec![pairs[0][0], 4]),
        4 => (code::WRITE_MEMORY, pairs[0].to_vec()),
        5 => (code::WRITE_MEMORY, vec![table_address(Table::Weight); 133 + pairs.len()]),
        6..=8 => (code::READ_REGISTERS, pairs.iter().map(|pair| pair[0]).collect()),
        _ => (code::WRITE_REGISTERS, pairs.concat()),
    };
    let mut command = Packet::command(code, random.bits(2), &body);
    match random.bits(5) {
        0 => command.detail = 0,
        1 => command.kind = 0,
        2 => command.body.truncate(random.bits(3).into()),
        _ => {}
    }
    let mut bytes = command.encode();
    if random.chance(0.03) {
        bytes.truncate(random.bits(4).into());
    }
    bytes
}

#[test]
fn random_commands_from_three_hosts_are_answered_as_the_model_answers() {
    let (mut rig, mut random) = (Rig::idle(), Random::new(1));
    let mut command = Vec::new();
    for _ in 0..400 {
        if random.chance(0.85) {
            command = random_command(&mut random);
        }
        match random.bits(4) {
            0 if command.len() < 40 => {
                let expected = rig.model.serial(&serial::encode(&command));
                assert_eq!(
                    over_serial(&mut rig, &serial::encode(&command), expected.len()),
                    expected
                );
            }
            1..=2 => agree(&mut rig, HOST_PORT + 1, &command),
            _ => agree(&mut rig, HOST_PORT, &command),
        }
        // One that is not answered must be over before the next comes by another way.
        rig.run(if command.len() > 500 { 40_000 } else { 4000 });
    }
    agree_on_every_feature(&mut rig);
}

/// Sends `wire`, and gives the next `bytes` that come back.
pub fn over_serial(rig: &mut Rig, wire: &[u8], bytes: usize) -> Vec<u8> {
    rig.board.send_serial(wire);
    rig.wait(u64::MAX / 2, |rig| (rig.board.serial_backlog() == 0).then_some(()));
    let (mut answer, end) = (Vec::new(), rig.board.clocks() + 2 * ANSWER_CLOCKS);
    while answer.len() < bytes && rig.board.clocks() < end {
        rig.run(1000);
        answer.extend(rig.board.take_serial());
    }
    answer
}

#[test]
fn a_repeated_write_does_not_act_twice() {
    let mut rig = Rig::idle();
    rig.set(&[(Feature::Privilege, &[privilege::CONTROL])]);
    let latch = rig.command(code::WRITE_REGISTERS, &[Feature::TimestampControl.address(0), 2]);
    let [first, again] = [(); 2].map(|()| {
        agree(&mut rig, HOST_PORT, &latch);
        rig.get(Feature::TimestampLow)
    });
    assert!(first == again && first > 0 && u64::from(first) < rig.board.clocks());
    rig.set(&[(Feature::TimestampControl, &[2])]);
    assert!(rig.get(Feature::TimestampLow) > first);
}

#[test]
fn control_lapses_when_its_host_falls_silent() {
    let mut rig = Rig::new(brisk()).streaming(16, 16);
    rig.set(&[(Feature::Heartbeat, &[500])]);
    let claim = |rig: &mut Rig, silence: u64| {
        (0..silence).for_each(|_| rig.board.skip_millisecond());
        rig.model.pass(Duration::from_millis(silence));
        rig.run(20_000);
        let claim = rig.command(code::WRITE_REGISTERS, &[Feature::Privilege.address(0), 2]);
        let [answer, modelled] = rig.ask_both(HOST_PORT + 1, &claim).unwrap();
        assert_eq!(answer, modelled);
        (answer.kind, answer.detail)
    };
    for _ in 0..2 {
        assert_eq!(claim(&mut rig, 490), (gvcp::REFUSAL, refusal::ACCESS_DENIED));
        assert_eq!(rig.get(Feature::Streaming), 1);
    }
    assert_eq!(claim(&mut rig, 501), (0, 0));
    assert_eq!([Feature::Streaming, Feature::ControlLapses].map(|f| rig.get(f)), [0, 1]);
}

#[test]
fn noise_on_the_uart_is_counted_and_the_next_command_works() {
    let mut rig = Rig::idle();
    let read = serial::encode(&rig.command(code::READ_REGISTERS, &[Feature::Identity.address(0)]));
    let expected = rig.model.serial(&read);
    let mut flipped = read.clone();
    flipped[5] ^= 4;
    let noises: [&dyn Fn(&mut Rig); 5] = [
        &|rig| rig.board.send_serial(&flipped),
        &|rig| rig.board.send_serial(&read[..7]),
        &|rig| rig.board.send_serial(&[serial::ESCAPE, 0]),
        &|rig| rig.board.send_serial_glitch(20),
        &|rig| rig.board.send_serial_bad_stop(0x55),
    ];
    for (noise, errors) in noises.into_iter().zip(1..) {
        noise(&mut rig);
        assert_eq!(over_serial(&mut rig, &read, expected.len()), expected);
        assert_eq!(rig.faults(), [(Feature::SerialErrors, errors)]);
    }
}

#[test]
fn a_new_baud_rate_acts_after_its_answer() {
    let mut rig = Rig::idle();
    let ask = |rig: &mut Rig, code, body: &[u32]| {
        let wire = serial::encode(&rig.command(code, body));
        let expected = rig.model.serial(&wire);
        assert_eq!(over_serial(rig, &wire, expected.len()), expected);
        rig.run(2000);
    };
    let [claim, baud] = [Feature::Privilege, Feature::Baud].map(|feature| feature.address(0));
    ask(&mut rig, code::WRITE_REGISTERS, &[claim, 2, baud, 16]);
    rig.board.set_serial_bit_clocks(16);
    // The longest command and answer, with every byte of data escaped.
    let table = table_address(Table::Response);
    ask(&mut rig, code::WRITE_MEMORY, &[vec![table], vec![0xc0db_dbc0; 134]].concat());
    ask(&mut rig, code::READ_MEMORY, &[table, 536]);
    assert_eq!(rig.faults(), []);
}
