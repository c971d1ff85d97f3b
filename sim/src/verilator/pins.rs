//! A module with several clocks, driven pin by pin from Rust.

#![allow(unsafe_code, reason = "ports are read and written where Verilator keeps them")]

use std::path::Path;

use hdrcam_hdl::verilog::Port;
use rand::{Rng, SeedableRng, rngs::SmallRng};

use super::simulation::position;
use super::{Build, Simulation};
use crate::SimError;

/// A port of up to 128 bits.
#[derive(Clone, Copy, Debug)]
pub struct Pin(usize);

/// One of the clocks that [`Pins`] drives.
#[derive(Clone, Copy, Debug)]
pub struct Clock(usize);

/// The clocks that are about to rise.
#[derive(Clone, Copy, Debug)]
pub struct Edges(u32);

impl Edges {
    /// Whether `clock` is among them.
    pub fn has(self, clock: Clock) -> bool {
        self.0 >> clock.0 & 1 != 0
    }
}

struct Storage {
    bytes: *mut u8,
    size: usize,
    mask: u128,
}

struct Oscillator {
    level: *mut u8,
    period: u64,
    next_edge: u64,
}

/// A module under Verilator whose logic acts on rising edges of unrelated clocks.
///
/// Each step is [`approach`](Self::approach), reading what the coming edges will sample,
/// [`rise`](Self::rise), and then setting inputs as flip-flops on those clocks would.
///
/// The first clock's edges keep their true order with every other clock's. To save evaluations,
/// edges of the other clocks may be taken together, and a clock falls when another rises.
/// A method that is given an unknown port panics. All inputs start at 0.
pub struct Pins {
    simulation: Simulation,
    ports: Vec<Port>,
    storage: Vec<Storage>,
    clocks: Vec<Oscillator>,
    phases: SmallRng,
    /// Sets of clocks, a bit each.
    high: u32,
    coming: u32,
    stopped: u32,
    /// In picoseconds.
    now: u64,
    coming_at: u64,
}

// SAFETY: it alone has the pointers, and the shim selects its context at each call.
unsafe impl Send for Pins {}

impl Pins {
    /// Powers the module up, compiling it first if need be. `seed` decides what the Verilog
    /// leaves uninitialised, and the clocks' phases.
    pub fn new(build: &Build, seed: u32) -> Result<Self, SimError> {
        let ports = build.ports().to_vec();
        // The simulation's own clock is never ticked, so any port will do.
        let simulation = Simulation::new(build, &ports[0].name, seed)?;
        let storage = |(index, port): (usize, &Port)| {
            let (bytes, size) = simulation.storage(index);
            Storage { bytes, size, mask: u128::MAX >> 128_usize.saturating_sub(port.width) }
        };
        Ok(Self {
            storage: ports.iter().enumerate().map(storage).collect(),
            simulation,
            ports,
            clocks: Vec::new(),
            phases: SmallRng::seed_from_u64(seed.into()),
            high: 0,
            coming: 0,
            stopped: 0,
            now: 0,
            coming_at: 0,
        })
    }

    /// The width of the port `name`, if there is one.
    pub fn width(&self, name: &str) -> Option<usize> {
        self.ports.iter().find(|port| port.name == name).map(|port| port.width)
    }

    /// Looks a port up, once.
    pub fn pin(&self, name: &str) -> Pin {
        let index = position(&self.ports, name);
        assert!(self.ports[index].width <= 128, "{name} is wider than 128 bits");
        Pin(index)
    }

    /// Drives the port `name` as a clock. Its period is rounded up to whole picoseconds.
    ///
    /// # Panics
    /// If `hertz` is not from 1 to 10¹¹, or at the 33rd clock.
    pub fn clock(&mut self, name: &str, hertz: f64) -> Clock {
        assert!((1.0..=1e11).contains(&hertz), "{name} cannot run at {hertz} Hz");
        assert!(self.clocks.len() < 32, "too many clocks");
        let period = (1e12 / hertz).ceil() as u64;
        let next_edge = self.now + period + self.phases.random_range(0..period);
        let level = self.storage[self.pin(name).0].bytes;
        self.clocks.push(Oscillator { level, period, next_edge });
        Clock(self.clocks.len() - 1)
    }

    /// Keeps a clock from the module, or gives it again. Its edges are reported all the same.
    pub fn stop(&mut self, clock: Clock, is_stopped: bool) {
        self.stopped = self.stopped & !(1 << clock.0) | u32::from(is_stopped) << clock.0;
    }

    /// A port's value.
    #[inline(always)]
    pub fn get_wide(&self, pin: Pin) -> u128 {
        let Storage { bytes, size, .. } = self.storage[pin.0];
        // SAFETY: Verilator keeps a port in an aligned integer of `size` bytes or, past 64 bits,
        // in 32-bit words, lowest first. A copy of a varying length would be several times slower.
        unsafe {
            match size {
                1 => bytes.read().into(),
                2 => bytes.cast::<u16>().read().into(),
                8 => bytes.cast::<u64>().read().into(),
                _ => {
                    let word = |k: usize| u128::from(bytes.cast::<u32>().add(k).read()) << (32 * k);
                    (0..4).filter(|k| 4 * k < size).map(word).fold(0, |all, word| all | word)
                }
            }
        }
    }

    /// A port's low 64 bits.
    #[inline(always)]
    pub fn get(&self, pin: Pin) -> u64 {
        self.get_wide(pin) as u64
    }

    /// Whether a port is not 0.
    #[inline(always)]
    pub fn is_high(&self, pin: Pin) -> bool {
        self.get_wide(pin) != 0
    }

    /// Sets an input to the low bits of `value`.
    #[inline(always)]
    pub fn set(&mut self, pin: Pin, value: impl Into<u128>) {
        let Storage { bytes, size, mask } = self.storage[pin.0];
        let value = value.into() & mask;
        // SAFETY: as in `get_wide`.
        unsafe {
            match size {
                1 => bytes.write(value as u8),
                2 => bytes.cast::<u16>().write(value as u16),
                8 => bytes.cast::<u64>().write(value as u64),
                _ => (0..4)
                    .filter(|k| 4 * k < size)
                    .for_each(|k| bytes.cast::<u32>().add(k).write((value >> (32 * k)) as u32)),
            }
        }
    }

    /// Goes to just before the next rising edges, and says whose they are.
    ///
    /// # Panics
    /// If there is no clock.
    pub fn approach(&mut self) -> Edges {
        let (first, others) = self.clocks.split_first().expect("a clock was added");
        // No clock may come twice, and the first comes alone.
        let horizon = others.iter().map(|c| c.next_edge + c.period).fold(first.next_edge, u64::min);
        let (mut coming, mut at) = (0, first.next_edge);
        for (index, clock) in self.clocks.iter_mut().enumerate() {
            if clock.next_edge < horizon {
                (coming, at) = (coming | 1 << index, at.min(clock.next_edge));
                clock.next_edge += clock.period;
            }
        }
        if coming == 0 {
            coming = 1;
            self.clocks[0].next_edge += self.clocks[0].period;
        }
        if coming & self.high != 0 {
            self.drive(0, self.now.midpoint(at));
        }
        (self.coming, self.coming_at) = (coming, at);
        Edges(coming)
    }

    /// Makes the edges that were approached.
    pub fn rise(&mut self) {
        let coming = std::mem::take(&mut self.coming);
        self.drive(coming & !self.stopped, self.coming_at);
    }

    fn drive(&mut self, high: u32, at: u64) {
        for (index, clock) in self.clocks.iter().enumerate() {
            // SAFETY: every port has a byte.
            unsafe { clock.level.write((high >> index & 1) as u8) }
        }
        (self.high, self.now) = (high, at.max(self.now + 1));
        self.simulation.evaluate(self.now);
    }

    /// Lets the module answer its inputs, for a caller that sets its clocks like any other.
    /// Each call's `picoseconds` must be later than the last's.
    pub fn settle(&mut self, picoseconds: u64) {
        self.drive(self.high, picoseconds);
    }

    /// The time of the latest edge.
    pub fn picoseconds(&self) -> u64 {
        self.now
    }

    /// Writes a VCD file from now on. The [`Build`] must be one with waveforms.
    pub fn trace(&mut self, path: &Path) -> Result<(), SimError> {
        self.simulation.trace(path, u64::MAX)
    }

    /// Completes the VCD file, as dropping the pins would.
    pub fn end_trace(&mut self) {
        self.simulation.end_trace();
    }
}
