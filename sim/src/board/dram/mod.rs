//! The ECPIX-5's DDR3 behind LiteDRAM's native port. Times are the controller's clocks, at 75 MHz.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng, rngs::SmallRng};

use super::violations::Violations;

const WORD_BYTES: u64 = 16;
const COLUMN_BITS: u32 = 7;
const BANKS: usize = 8;
const QUEUE: usize = 8;
/// A burst of eight on 16 pins at twice this clock: 600 MB/s.
const WORD_CLOCKS: u64 = 2;
const READ_LATENCY: u64 = 14;
const WRITE_LATENCY: u64 = 4;
/// The port leaves a bank only when its queue there has drained.
const BANK_CHANGE: u64 = 4;
const PRECHARGE: u64 = 4;
const ACTIVATE: u64 = 3;
const READ_TO_WRITE: u64 = 12;
const WRITE_TO_READ: u64 = 7;
/// 7.8 µs, and 260 ns with the precharge before it.
const REFRESH_INTERVAL: u64 = 586;
const REFRESH: u64 = 26;

/// What has gone through the memory port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Bytes from the memory.
    pub bytes_read: u64,
    /// Bytes to it.
    pub bytes_written: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Command {
    pub write: bool,
    pub address: usize,
}

impl Command {
    fn bank_and_row(self) -> (usize, usize) {
        let page = self.address >> COLUMN_BITS;
        (page % BANKS, page / BANKS)
    }
}

/// The controller's pins for one clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reply {
    pub ready: bool,
    pub write_taken: bool,
    pub read: Option<u128>,
}

#[derive(Default)]
pub struct Dram {
    pub traffic: Traffic,
    /// Each word is kept XORed with its power-up value, so that untouched pages cost nothing.
    words: Vec<u128>,
    seed: u64,
    now: u64,
    busy_until: u64,
    open_rows: [Option<usize>; BANKS],
    /// The bank and direction that the controller is set for.
    prepared: Command,
    waiting: Option<Command>,
    queue: VecDeque<Command>,
    /// Under way, with the clock at which the data moves.
    reads: VecDeque<(u64, u128)>,
    writes: VecDeque<(u64, usize)>,
    reply: Reply,
}

impl Dram {
    pub fn new(address_bits: usize, seed: u32) -> Self {
        Self { words: vec![0; 1 << address_bits], seed: seed.into(), ..Self::default() }
    }

    /// Resets the controller. The contents stay.
    pub fn reset(&mut self) {
        let (words, seed, traffic) = (std::mem::take(&mut self.words), self.seed, self.traffic);
        *self = Self { words, seed, traffic, ..Self::default() };
    }

    /// Starts no command for `clocks`. Data that is under way still moves.
    pub fn stall(&mut self, clocks: u64) {
        self.busy_until = self.busy_until.max(self.now).saturating_add(clocks);
    }

    /// For longer than a refresh or any command takes.
    pub fn is_stalled(&self) -> bool {
        self.busy_until > self.now + 2 * REFRESH
    }

    /// One rising edge. Gives the pins for the next.
    pub fn tick(
        &mut self,
        offered: Option<Command>,
        write_data: u128,
        violations: &mut Violations,
    ) -> Reply {
        self.now += 1;
        if self.reply.write_taken
            && let Some((_, address)) = self.writes.pop_front()
        {
            self.words[address] = write_data ^ self.power_up_value(address);
            self.traffic.bytes_written += WORD_BYTES;
        }
        if self.now.is_multiple_of(REFRESH_INTERVAL) {
            self.stall(REFRESH);
            self.open_rows = [None; BANKS];
        }
        if self.now >= self.busy_until {
            self.serve();
        }
        let is_kept = self.waiting.is_none() || self.waiting == offered;
        violations.require(is_kept, "memory: a command changed before it was taken");
        self.waiting = offered.filter(|_| !self.reply.ready);
        self.queue.extend(offered.filter(|_| self.reply.ready));

        let is_due = |due: u64| due <= self.now + 1;
        let read = self.reads.front().filter(|read| is_due(read.0)).map(|read| read.1);
        self.reply = Reply {
            // Ready is not promised to a port that has not asked.
            ready: offered.is_some() && self.queue.len() < QUEUE,
            write_taken: self.writes.front().is_some_and(|write| is_due(write.0)),
            read,
        };
        if read.is_some() {
            self.reads.pop_front();
            self.traffic.bytes_read += WORD_BYTES;
        }
        self.reply
    }

    fn serve(&mut self) {
        let Some(&command) = self.queue.front() else { return };
        let delay = self.prepare(command);
        if delay > 0 {
            return self.stall(delay);
        }
        self.queue.pop_front();
        self.stall(WORD_CLOCKS);
        if command.write {
            self.writes.push_back((self.now + WRITE_LATENCY, command.address));
        } else {
            let word = self.words[command.address] ^ self.power_up_value(command.address);
            self.reads.push_back((self.now + READ_LATENCY, word));
        }
    }

    /// Turns the bus and opens the row for `command`, and gives the clocks that this takes.
    fn prepare(&mut self, command: Command) -> u64 {
        let (bank, row) = command.bank_and_row();
        let before = std::mem::replace(&mut self.prepared, command);
        let turn = match (before.write, command.write) {
            (false, true) => READ_TO_WRITE,
            (true, false) => WRITE_TO_READ,
            _ => 0,
        };
        let opening = match self.open_rows[bank].replace(row) {
            Some(open) if open == row => 0,
            Some(_) => PRECHARGE + ACTIVATE,
            None => ACTIVATE,
        };
        turn + opening + if before.bank_and_row().0 == bank { 0 } else { BANK_CHANGE }
    }

    fn power_up_value(&self, address: usize) -> u128 {
        SmallRng::seed_from_u64(self.seed << 32 | address as u64).random()
    }
}

#[cfg(test)]
mod tests;
