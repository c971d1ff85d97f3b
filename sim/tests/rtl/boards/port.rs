//! Uses a memory port as the camera does, and checks every word that comes back.

use std::collections::{HashMap, VecDeque};

use hdrcam_sim::verilator::{Pin, Pins};

#[derive(Clone, Copy)]
pub struct Command {
    pub is_write: bool,
    pub word: u32,
}

pub struct User {
    pub commands: VecDeque<Command>,
    pub words_moved: u64,
    /// The command's valid, ready, write and address.
    command: [Pin; 4],
    /// Each of these is data, and its strobe.
    write: [Pin; 2],
    read: [Pin; 2],
    stored: HashMap<u32, u128>,
    untaken: VecDeque<u128>,
    expected: VecDeque<u128>,
    writes: u128,
}

fn data_of(write: u128) -> u128 {
    (write + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835)
}

impl User {
    pub fn new(pins: &Pins, names: [&str; 8]) -> Self {
        let [valid, ready, is_write, address, written, taken, read, arrived] =
            names.map(|n| pins.pin(n));
        let (commands, stored, untaken, expected) = Default::default();
        let (command, write, read) =
            ([valid, ready, is_write, address], [written, taken], [read, arrived]);
        Self {
            commands,
            words_moved: 0,
            command,
            write,
            read,
            stored,
            untaken,
            expected,
            writes: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.commands.is_empty() && self.untaken.is_empty() && self.expected.is_empty()
    }

    /// Takes what the coming edge will see. Call it once for each.
    pub fn sample(&mut self, pins: &Pins) {
        if pins.is_high(self.write[1]) {
            self.untaken.pop_front().expect("data is taken only after its command");
            self.words_moved += 1;
        }
        if pins.is_high(self.read[1]) {
            assert_eq!(Some(pins.get_wide(self.read[0])), self.expected.pop_front());
            self.words_moved += 1;
        }
        if pins.is_high(self.command[0]) && pins.is_high(self.command[1]) {
            let Command { is_write, word } = self.commands.pop_front().unwrap();
            if is_write {
                self.stored.insert(word, data_of(self.writes));
                self.untaken.push_back(data_of(self.writes));
                self.writes += 1;
            } else {
                self.expected.push_back(self.stored[&word]);
            }
        }
    }

    /// Sets the inputs after that edge.
    pub fn drive(&self, pins: &mut Pins) {
        pins.set(self.command[0], !self.commands.is_empty());
        if let Some(command) = self.commands.front() {
            pins.set(self.command[2], command.is_write);
            pins.set(self.command[3], command.word);
        }
        pins.set(self.write[0], self.untaken.front().copied().unwrap_or(data_of(self.writes)));
    }
}
