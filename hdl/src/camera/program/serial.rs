//! Commands on the UART, framed and checksummed.

use hdrcam_protocol::camera::serial::{
    CRC, END, ESCAPE, ESCAPED_END, ESCAPED_ESCAPE, LONGEST_FRAME,
};
use hdrcam_protocol::camera::{Feature, gvcp};

use super::commands::Commands;
use super::control::Control;
use super::features::Features;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::{Input, Output};

const ESCAPES: [(u8, u8); 2] = [(END, ESCAPED_END), (ESCAPE, ESCAPED_ESCAPE)];
const CRC_BYTES: u32 = 2;
const BYTES_IN_A_TURN: u32 = 16;

/// The running CRC of the frame being received, or of the answer being sent.
#[derive(Clone, Copy)]
struct Checksum {
    value: Cell,
    byte: Cell,
    /// Takes in `byte`.
    update: Routine,
}

impl Checksum {
    const START: u32 = CRC.algorithm.init as u32;

    fn new(p: &mut Assembler) -> Self {
        let remainder = |byte: u8| {
            let mut digest = CRC.digest_with_initial(0);
            digest.update(&[byte]);
            u32::from(digest.finalize())
        };
        let table = p.memory.constants(&(0..=u8::MAX).map(remainder).collect::<Vec<_>>());
        let (value, [byte, entry]) = (p.memory.variables(&[Self::START]), p.memory.cells());
        let update = p.routine(|p, _| {
            p.set(entry, (value >> 8) ^ byte);
            p.set(value, ((value << 8) & 0xffff) ^ table.at(entry));
        });
        Self { value, byte, update }
    }
}

fn send_answer(p: &mut Assembler, commands: &Commands, checksum: Checksum) -> Routine {
    let ([i, j, final_sum], bytes) = (p.memory.cells(), p.memory.buffer(4));
    let send = p.routine(|p, _| {
        p.set(checksum.byte, Expression::ACCUMULATOR & 0xff);
        p.call(checksum.update);
        for (special, stand_in) in ESCAPES {
            p.when(checksum.byte.is(u32::from(special)), |p| {
                p.set(Output::SerialByte, u32::from(ESCAPE));
                p.set(checksum.byte, u32::from(stand_in));
            });
        }
        p.set(Output::SerialByte, checksum.byte);
    });
    p.routine(|p, _| {
        p.set(checksum.value, Checksum::START);
        p.set(Output::SerialByte, u32::from(END));
        p.for_each(i, commands.answer_words, |p| {
            p.set(bytes, commands.answer.at(i));
            p.split_word(|n| bytes.nth(n));
            p.for_each(j, 4, |p| p.call_with(send, bytes.at(j)));
        });
        p.set(final_sum, checksum.value);
        p.call_with(send, final_sum >> 8);
        p.call_with(send, final_sum);
        p.set(Output::SerialByte, u32::from(END));
    })
}

/// Takes the bytes that have come, unless an answer is still going out.
pub fn turn(p: &mut Assembler, features: &Features, commands: &Commands) -> Routine {
    let checksum = Checksum::new(p);
    let send_answer = send_answer(p, commands, checksum);
    let [length, is_escaped, is_spoiled, taken] = p.memory.cells();
    let (frame, byte) = (p.memory.buffer(LONGEST_FRAME), checksum.byte);

    let end_frame = p.routine(|p, done| {
        let (damaged, cleared) = (p.label(), p.label());
        p.jump_if((is_spoiled | is_escaped).is_set(), damaged);
        p.jump_if(length.is_zero(), done);
        p.jump_if(length.below(gvcp::HEADER_BYTES as u32 + CRC_BYTES), damaged);
        p.jump_if(checksum.value.is_set(), damaged);
        p.set(commands.first_byte, frame.address);
        p.set(commands.received, length - CRC_BYTES);
        p.set(commands.sender, 0);
        p.set(commands.sender.nth(1), Control::SERIAL_PORT);
        p.call(commands.obey);
        p.when(commands.answer_words.is_set(), |p| p.call(send_answer));
        p.jump_if(commands.is_cut.is_zero(), cleared);
        p.place(damaged);
        features.count(p, Feature::SerialErrors);
        p.place(cleared);
        p.set(checksum.value, Checksum::START);
        [length, is_escaped, is_spoiled].into_iter().for_each(|cell| p.set(cell, 0));
    });
    let take_byte = p.routine(|p, done| {
        let (spoiled, kept) = (p.label(), p.label());
        p.jump_if(length.is(LONGEST_FRAME as u32), spoiled);
        p.when(is_escaped.is_zero(), |p| {
            p.jump_if(byte.is_not(u32::from(ESCAPE)), kept);
            p.set(is_escaped, 1);
            p.jump(done);
        });
        p.set(is_escaped, 0);
        for (special, stand_in) in ESCAPES {
            p.when(byte.is(u32::from(stand_in)), |p| {
                p.set(byte, u32::from(special));
                p.jump(kept);
            });
        }
        p.place(spoiled);
        p.set(is_spoiled, 1);
        p.jump(done);
        p.place(kept);
        p.set(frame.at(length), byte);
        p.increment(length);
        p.call(checksum.update);
    });
    p.routine(|p, done| {
        p.jump_if(Input::SerialQuiet.is_zero(), done);
        p.set(Output::SerialDivisor, features.get(Feature::Baud));
        p.for_each(taken, BYTES_IN_A_TURN, |p| {
            p.jump_if(Input::SerialByte.is_zero(), done);
            p.set(byte, Expression::ACCUMULATOR & 0xff);
            p.set(Output::SerialRead, 1);
            p.when(byte.is(u32::from(END)), |p| {
                p.call(end_frame);
                p.jump(done);
            });
            p.call(take_byte);
        });
    })
}
