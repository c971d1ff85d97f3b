//! GVCP: from a command's bytes to its answer's words, whichever way it came.

use hdrcam_protocol::camera::gvcp::{self, code, refusal};
use hdrcam_protocol::camera::{Feature, privilege};

use super::chunks::Sizes;
use super::control::Control;
use super::features::Features;
use super::registers::Registers;
use crate::camera::assembler::{Assembler, Cell, Label, Routine, Value};

const HEADER_BYTES: u32 = gvcp::HEADER_BYTES as u32;
const BODY_WORDS: usize = gvcp::LONGEST_BODY / 4;
/// A write is the last one again if these words are, and its body: the sender's address and
/// port, the code, the id and the length.
const MARK_WORDS: usize = 5;

pub struct Commands {
    /// The address of the command's first byte.
    pub first_byte: Cell,
    /// The bytes that came.
    pub received: Cell,
    /// As [`Control::sender`].
    pub sender: Cell,
    pub obey: Routine,
    /// The command was shorter than it says.
    pub is_cut: Cell,
    pub answer: Cell,
    /// 0 if there is none to send.
    pub answer_words: Cell,
}

/// The command being obeyed.
struct Command<'a> {
    registers: &'a Registers,
    length: Cell,
    body: Cell,
    words: Cell,
    /// The body of its answer, and how many words that has.
    reply: Cell,
    replied: Cell,
    i: Cell,
    malformed: Label,
    answered: Label,
}

impl Commands {
    pub fn new(
        p: &mut Assembler,
        features: &Features,
        control: &Control,
        registers: &Registers,
        sizes: &Sizes,
    ) -> Self {
        let [first_byte, received, is_cut, answer_words, words, replied, i, cursor] =
            p.memory.cells();
        let [is_write, is_repeat, last_refused, last_written] = p.memory.cells();
        let [marks, last] = [(); 2].map(|()| p.memory.buffer(MARK_WORDS + BODY_WORDS));
        let [code, id, length, body] = [2, 3, 4, MARK_WORDS].map(|n| marks.nth(n));
        let [has_last] = p.memory.cells();
        let answer = p.memory.buffer(2 + BODY_WORDS);
        let (bytes, reply, refused) = (first_byte.target(), answer.nth(2), registers.refused);

        let obey = p.routine(|p, done| {
            p.set(answer_words, 0);
            p.set(is_cut, 0);
            p.when(received.is_set(), |p| p.jump_if(bytes.is_not(u32::from(gvcp::KEY)), done));
            p.set(code, bytes.nth(2).big_endian(2));
            p.set(length, bytes.nth(4).big_endian(2));
            p.set(id, bytes.nth(6).big_endian(2));
            p.set(i, length + HEADER_BYTES);
            p.set_flag(is_cut, [received.below(i)]);
            p.jump_if(is_cut.is_set(), done);

            p.call(control.identify);
            p.set(refused, 0);
            p.set(reply, 0);
            // The two writes' codes differ in one bit.
            let either = u32::from(code::WRITE_REGISTERS ^ code::WRITE_MEMORY);
            p.set_flag(is_write, [(code | either).is(u32::from(code::WRITE_MEMORY))]);
            p.set(replied, is_write);
            let (malformed, answered, remembered) = (p.label(), p.label(), p.label());
            p.when(length.at_least(gvcp::LONGEST_BODY as u32 + 1), |p| {
                p.when(is_write.is_set(), |p| p.set(has_last, 0));
                p.set(is_write, 0);
                p.jump(malformed);
            });
            p.set(words, length >> 2);
            p.set(cursor, first_byte + HEADER_BYTES);
            p.for_each(i, words, |p| {
                p.set(body.at(i), cursor.target().big_endian(4));
                p.set(cursor, cursor + 4);
            });

            p.when(is_write.is_set(), |p| {
                p.copy(marks, control.sender, 2);
                p.set(is_repeat, has_last);
                p.set(cursor, words + MARK_WORDS as u32);
                p.for_each(i, cursor, |p| {
                    p.when(marks.at(i).is_not(last.at(i)), |p| p.set(is_repeat, 0));
                    p.set(last.at(i), marks.at(i));
                });
                p.when(is_repeat.is_set(), |p| {
                    p.set(refused, last_refused);
                    p.set(reply, last_written);
                    p.jump(remembered);
                });
            });

            let is_exclusive = (features.get(Feature::Privilege) & privilege::EXCLUSIVE).is_set();
            p.set(registers.may_read, 1);
            p.when(is_exclusive, |p| p.set(registers.may_read, control.sender_is_owner));
            let command =
                Command { registers, length, body, words, reply, replied, i, malformed, answered };
            command.dispatch(p, code);

            p.place(malformed);
            p.set(refused, u32::from(refusal::BAD_PARAMETER));
            p.place(answered);
            p.when(refused.is_set(), |p| features.count(p, Feature::CommandsRefused));
            p.when(is_write.is_set(), |p| {
                p.set(has_last, 1);
                p.set(last_refused, refused);
                p.set(last_written, reply);
                p.when(features.changed.is_set(), |p| p.call(sizes.update));
            });

            p.place(remembered);
            p.call(control.renew);
            p.jump_if((bytes.nth(1) & u32::from(gvcp::WANTS_ANSWER)).is_zero(), done);
            p.set(answer, (code + 1) & 0xffff);
            p.when(refused.is_set(), |p| {
                p.set(answer, ((refused | u32::from(gvcp::REFUSAL) << 8) << 16) | answer);
            });
            p.set(answer.nth(1), (replied << 18) | id);
            p.set(answer_words, replied + 2);
        });
        Self { first_byte, received, sender: control.sender, obey, is_cut, answer, answer_words }
    }
}

impl Command<'_> {
    /// Ends in a jump to `answered` or `malformed`.
    fn dispatch(&self, p: &mut Assembler, command_code: Cell) {
        let kinds = [
            (code::READ_REGISTERS, Self::read_registers as fn(&Self, &mut Assembler)),
            (code::WRITE_REGISTERS, Self::write_registers),
            (code::READ_MEMORY, Self::read_memory),
            (code::WRITE_MEMORY, Self::write_memory),
            (code::DISCOVERY, Self::discover),
        ];
        for (kind, obey) in kinds {
            p.when(command_code.is(u32::from(kind)), |p| {
                obey(self, p);
                p.jump(self.answered);
            });
        }
        self.refuse(p, refusal::NOT_IMPLEMENTED);
    }

    fn refuse(&self, p: &mut Assembler, why: u8) {
        p.set(self.registers.refused, u32::from(why));
        p.jump(self.answered);
    }

    /// Refuses a body of under `least` bytes, or of other than whole `unit`s.
    fn expect(&self, p: &mut Assembler, least: u32, unit: u32) {
        p.jump_if(self.length.below(least), self.malformed);
        p.jump_if((self.length & (unit - 1)).is_set(), self.malformed);
    }

    fn access(&self, p: &mut Assembler, routine: Routine) {
        p.call(routine);
        p.jump_if(self.registers.refused.is_set(), self.answered);
    }

    fn read_registers(&self, p: &mut Assembler) {
        self.expect(p, 4, 4);
        p.for_each(self.replied, self.words, |p| {
            p.set(self.registers.address, self.body.at(self.replied));
            self.access(p, self.registers.read);
            p.set(self.reply.at(self.replied), self.registers.word);
        });
    }

    /// Reads `self.words` from the current address into the reply, from its word `first` on.
    fn read_run(&self, p: &mut Assembler, first: u32) {
        p.for_each(self.i, self.words, |p| {
            self.access(p, self.registers.read);
            p.set(self.reply.nth(first).at(self.i), self.registers.word);
            p.set(self.registers.address, self.registers.address + 4);
        });
        p.set(self.replied, self.words + first);
    }

    fn read_memory(&self, p: &mut Assembler) {
        let bytes = self.body.nth(1) & 0xffff;
        p.jump_if(self.length.is_not(8), self.malformed);
        p.when((bytes.clone() & 3).is_set(), |p| self.refuse(p, refusal::MISALIGNED));
        p.set(self.words, bytes >> 2);
        p.jump_if((self.words - 1).at_least(BODY_WORDS as u32 - 1), self.malformed);
        p.set(self.registers.address, self.body);
        p.set(self.reply, self.body);
        self.read_run(p, 1);
    }

    fn discover(&self, p: &mut Assembler) {
        p.set(self.registers.may_read, 1);
        p.set(self.registers.address, 0);
        p.set(self.words, gvcp::DISCOVERY_BYTES as u32 / 4);
        self.read_run(p, 0);
    }

    fn write_registers(&self, p: &mut Assembler) {
        self.expect(p, 8, 8);
        p.for_each(self.i, self.words, |p| {
            p.set(self.registers.address, self.body.at(self.i));
            p.increment(self.i);
            p.set(self.registers.word, self.body.at(self.i));
            self.access(p, self.registers.write);
            p.increment(self.reply);
        });
    }

    fn write_memory(&self, p: &mut Assembler) {
        self.expect(p, 8, 4);
        p.set(self.words, self.words - 1);
        p.for_each(self.i, self.words, |p| {
            p.set(self.registers.address, self.body + self.reply);
            p.set(self.registers.word, self.body.nth(1).at(self.i));
            self.access(p, self.registers.write);
            p.set(self.reply, self.reply + 4);
        });
    }
}
