//! The ECPIX-5's DDR3 chip, at its pins, to the nearest beat.

use std::collections::VecDeque;

use super::super::Traffic;
use super::super::violations::Violations;
use super::time::Watched;
use crate::verilator::{Pin, Pins};

/// Words of 16 bytes. They start as zeros, so those that are never written take no memory.
const WORDS: usize = 1 << 25;
// In beats, of which a clock of 150 MHz has two: CL 6 and CWL 5, as the mode registers must say.
const READ_LATENCY: u64 = 12;
const WRITE_LATENCY: u64 = 10;
/// tRCD and tRP, 13.75 ns.
const ROW_BEATS: u64 = 6;
/// tRFC, 260 ns.
const REFRESH_BEATS: u64 = 78;
/// Nine times tREFI, 7.8 µs.
const MOST_UNREFRESHED: u64 = 9 * 2340;

struct Burst {
    first_beat: u64,
    word: usize,
    is_write: bool,
}

/// An MT41K256M16 on a bench's `ddram_` ports.
pub struct Ddr3 {
    /// What has been read and written.
    pub traffic: Traffic,
    clock: Watched,
    /// RAS, CAS and WE.
    command: [Pin; 3],
    cke: Pin,
    address: Pin,
    bank: Pin,
    mask: Pin,
    /// Each as it is, as the chip drives it, and whether it does.
    data: [Pin; 3],
    strobe: [Pin; 3],
    beat: u64,
    words: Vec<[u16; 8]>,
    modes: [Option<u64>; 4],
    rows: [Option<usize>; 8],
    /// The beat from which each bank takes its next command.
    ready_at: [u64; 8],
    refreshed_at: Option<u64>,
    bursts: VecDeque<Burst>,
    pub(super) violations: Violations,
}

impl Ddr3 {
    /// A chip that has just been powered.
    pub fn new(pins: &Pins) -> Self {
        let pin = |name: &str| pins.pin(&format!("ddram_{name}"));
        let both_ways = |name: &str| ["", "_in", "_driven"].map(|end| pin(&format!("{name}{end}")));
        Self {
            traffic: Traffic::default(),
            clock: Watched::new(pins, "ddram_clk_p"),
            command: ["ras_n", "cas_n", "we_n"].map(pin),
            cke: pin("cke"),
            address: pin("a"),
            bank: pin("ba"),
            mask: pin("dm"),
            data: both_ways("dq"),
            strobe: both_ways("dqs_p"),
            beat: 0,
            words: vec![[0; 8]; WORDS],
            modes: [None; 4],
            rows: [None; 8],
            ready_at: [0; 8],
            refreshed_at: None,
            bursts: VecDeque::new(),
            violations: Violations::default(),
        }
    }

    /// The rules that the controller has broken since it set the mode registers.
    pub fn violations(&self) -> &[String] {
        &self.violations.reports
    }

    /// Answers the pins after a step of time.
    pub fn watch(&mut self, pins: &mut Pins) {
        let Some(is_high) = self.clock.edge(pins) else { return };
        self.beat += 1;
        if is_high && pins.is_high(self.cke) {
            let [ras, cas, we] = self.command.map(|pin| !pins.is_high(pin));
            self.obey((ras, cas, we), pins.get(self.bank) as usize, pins.get(self.address));
        }
        if self.bursts.front().is_some_and(|burst| self.beat >= burst.first_beat + 8) {
            self.bursts.pop_front();
        }
        let burst = self.bursts.front().filter(|burst| burst.first_beat <= self.beat);
        let is_read = burst.is_some_and(|burst| !burst.is_write);
        // The strobe is low for a clock before a read.
        let leads =
            self.bursts.front().is_some_and(|b| !b.is_write && b.first_beat <= self.beat + 2);
        pins.set(self.data[2], is_read);
        pins.set(self.strobe[2], leads);
        pins.set(self.strobe[1], if is_read && is_high { 3_u8 } else { 0 });
        let Some(burst) = burst else { return };
        let stored = &mut self.words[burst.word][(self.beat - burst.first_beat) as usize];
        if is_read {
            return pins.set(self.data[1], *stored);
        }
        let has_strobe = pins.get(self.strobe[0]) == 3 * u64::from(is_high);
        self.violations.require(has_strobe, "DDR3: a write's strobe is missing");
        let kept = [0, 0x00ff, 0xff00, 0xffff][pins.get(self.mask) as usize];
        *stored = *stored & kept | pins.get(self.data[0]) as u16 & !kept;
    }

    fn obey(&mut self, command: (bool, bool, bool), bank: usize, address: u64) {
        if command == (true, true, true) {
            // Until the controller's reset ends, all its pins are low.
            self.modes[bank % 4] = Some(address);
            (self.rows, self.refreshed_at) = ([None; 8], None);
        }
        if !self.modes.iter().all(Option::is_some)
            || !(command.0 ^ command.1 || command == (true, true, false))
        {
            return;
        }
        let has_bit_10 = address >> 10 & 1 == 1;
        let is_ready = self.beat >= self.ready_at[bank];
        match command {
            (true, true, _) => {
                let are_closed =
                    self.rows == [None; 8] && self.ready_at.iter().all(|&at| self.beat >= at);
                self.violations.require(are_closed, "DDR3: a refresh with a bank not closed");
                (self.ready_at, self.refreshed_at) =
                    ([self.beat + REFRESH_BEATS; 8], Some(self.beat));
            }
            (true, _, true) => {
                (0..8).filter(|&b| has_bit_10 || b == bank).for_each(|b| self.close(b))
            }
            (true, ..) => {
                let was_closed = self.rows[bank].replace(address as usize).is_none();
                self.violations.require(was_closed && is_ready, "DDR3: a row is opened too soon");
                self.ready_at[bank] = self.beat + ROW_BEATS;
            }
            (.., is_write) => {
                self.violations.require(is_ready, "DDR3: a row is used too soon");
                self.start_burst(bank, address, is_write);
                if has_bit_10 {
                    self.close(bank);
                }
            }
        }
    }

    fn close(&mut self, bank: usize) {
        if self.rows[bank].take().is_some() {
            self.ready_at[bank] = self.beat + ROW_BEATS;
        }
    }

    fn start_burst(&mut self, bank: usize, address: u64, is_write: bool) {
        let latencies =
            (self.modes[0].map(|mode| mode & 0x77), self.modes[2].map(|mode| mode & 0x38));
        self.violations.require(latencies == (Some(0x20), Some(0)), "DDR3: not CL 6 and CWL 5");
        let is_fresh = self.refreshed_at.is_none_or(|at| self.beat - at <= MOST_UNREFRESHED);
        self.violations.require(is_fresh, "DDR3: refreshes have stopped");
        let word = self.rows[bank].map(|row| row << 10 | bank << 7 | address as usize >> 3 & 0x7f);
        let Some(word) = word else {
            return self.violations.report("DDR3: no row is open");
        };
        let first_beat = self.beat + if is_write { WRITE_LATENCY } else { READ_LATENCY };
        let is_clear = self.bursts.back().is_none_or(|last| last.first_beat + 8 <= first_beat);
        self.violations.require(is_clear, "DDR3: two bursts overlap");
        self.bursts.push_back(Burst { first_beat, word, is_write });
        *if is_write { &mut self.traffic.bytes_written } else { &mut self.traffic.bytes_read } +=
            16;
    }
}
