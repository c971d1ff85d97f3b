//! A running module.

#![allow(unsafe_code, reason = "this is the boundary to Verilator's C++")]

use std::ffi::{CString, c_char, c_int, c_void};
use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use hdrcam_hdl::verilog::Port;
use libloading::Library;

use super::Build;
use crate::SimError;

/// Clocks without a beat after which a design counts as stuck.
const PATIENCE: u64 = 100_000;

type Handle = *mut c_void;

macro_rules! shim {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// The functions of `shim.cpp`.
        struct Shim {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl Shim {
            fn load(path: &Path) -> Result<Self, libloading::Error> {
                // SAFETY: the library was compiled from shim.cpp, which has these signatures. It
                // is never unloaded, since Verilator registers destructors for each thread.
                unsafe {
                    let library = Box::leak(Box::new(Library::new(path)?));
                    Ok(Self { $($name: *library.get(stringify!($name).as_bytes())?,)* })
                }
            }
        }
    };
}

shim! {
    sim_new(usize, u32) -> Handle;
    sim_delete(Handle);
    sim_poke(Handle, usize, u64);
    sim_peek(Handle, usize) -> u64;
    sim_port(Handle, usize, *mut usize) -> *mut u8;
    sim_evaluate(Handle, u64);
    sim_add_stream(Handle, bool, *const usize, usize);
    sim_set_pauses(Handle, usize, u32);
    sim_send(Handle, usize, *const u8, usize);
    sim_queued(Handle, usize) -> usize;
    sim_take(Handle, usize, *mut u8, usize);
    sim_span(Handle, usize, *mut u64);
    sim_forget(Handle);
    sim_tick(Handle, u64);
    sim_run(Handle, usize, usize, u64) -> c_int;
    sim_trace(Handle, *const c_char, u64) -> bool;
    sim_end_trace(Handle);
}

/// Beats of an AXI4-Stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beats {
    stride: usize,
    bytes: Vec<u8>,
}

impl Beats {
    /// Appends a beat. `data` is little-endian, and is cut or padded to the stream's width.
    pub fn push(&mut self, data: &[u8], user: bool, last: bool) {
        let end = self.bytes.len() + self.stride - 1;
        self.bytes.extend_from_slice(data);
        self.bytes.resize(end, 0);
        self.bytes.push(u8::from(user) | u8::from(last) << 1);
    }

    /// Each beat's `tdata`, `tuser` and `tlast`.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], bool, bool)> {
        self.bytes.chunks(self.stride).map(|beat| {
            let (data, flags) = beat.split_at(self.stride - 1);
            (data, flags[0] & 1 != 0, flags[0] & 2 != 0)
        })
    }

    /// Checks that only the first beat has `tuser`, and every `line`th `tlast`.
    pub fn check_framing(&self, stream: &'static str, line: usize) -> Result<(), SimError> {
        let mut flags = self.iter().enumerate();
        match flags.position(|(i, (_, user, last))| (user, last) != (i == 0, (i + 1) % line == 0)) {
            Some(beat) => Err(SimError::Framing { stream, beat }),
            None => Ok(()),
        }
    }
}

/// One of a [`Simulation`]'s AXI4-Streams.
#[derive(Clone, Copy, Debug)]
pub struct Stream {
    index: usize,
    stride: usize,
}

impl Stream {
    /// No beats yet, of this stream's width.
    pub fn beats(self) -> Beats {
        Beats { stride: self.stride, bytes: Vec::new() }
    }
}

/// A module with one clock, under Verilator. Its streams move on every clock, whichever method
/// makes the clock run. A method that is given an unknown port or a foreign stream panics.
pub struct Simulation {
    shim: Shim,
    handle: Handle,
    ports: Vec<Port>,
    streams: usize,
}

// SAFETY, for each call below: `handle` is live until `drop`, port and stream indexes are
// checked, and each pointer is to as many bytes as the call is told.
impl Simulation {
    /// Powers the module up, compiling it first if need be. `seed` decides what the Verilog
    /// leaves uninitialised, and when streams pause.
    pub fn new(build: &Build, clock: &str, seed: u32) -> Result<Self, SimError> {
        let shim = Shim::load(build.library()?)?;
        let ports = build.ports().to_vec();
        Ok(Self {
            handle: unsafe { (shim.sim_new)(position(&ports, clock), seed) },
            shim,
            ports,
            streams: 0,
        })
    }

    /// Sets an input of up to 64 bits to the low bits of `value`.
    pub fn poke(&mut self, port: &str, value: u64) {
        let index = position(&self.ports, port);
        let mask = u64::MAX >> 64_usize.saturating_sub(self.ports[index].width);
        unsafe { (self.shim.sim_poke)(self.handle, index, value & mask) }
    }

    /// Reads a port of up to 64 bits, as it was after the last rising edge.
    pub fn peek(&self, port: &str) -> u64 {
        unsafe { (self.shim.sim_peek)(self.handle, position(&self.ports, port)) }
    }

    /// Runs for `clocks`.
    pub fn tick(&mut self, clocks: usize) {
        unsafe { (self.shim.sim_tick)(self.handle, clocks as u64) }
    }

    /// Takes charge of the stream whose ports are `prefix_tdata` and so on. Only one may be
    /// an input.
    pub fn stream(&mut self, prefix: &str) -> Stream {
        let ports = ["tdata", "tvalid", "tready", "tuser", "tlast"]
            .map(|signal| position(&self.ports, &format!("{prefix}_{signal}")));
        let data = &self.ports[ports[0]];
        let bytes = data.width.div_ceil(8);
        unsafe { (self.shim.sim_add_stream)(self.handle, data.is_input, ports.as_ptr(), bytes) }
        self.streams += 1;
        Stream { index: self.streams - 1, stride: bytes + 1 }
    }

    /// Makes an input idle, or an output's consumer stall, on this part of all clocks.
    pub fn set_pauses(&mut self, stream: Stream, chance: f64) {
        let chance = (chance * f64::from(u32::MAX)) as u32;
        unsafe { (self.shim.sim_set_pauses)(self.handle, self.index(stream), chance) }
    }

    /// Queues `beats` on an input.
    pub fn send(&mut self, stream: Stream, beats: &Beats) {
        assert_eq!(beats.stride, stream.stride, "beats of another stream");
        let (bytes, size) = (beats.bytes.as_ptr(), beats.bytes.len());
        unsafe { (self.shim.sim_send)(self.handle, self.index(stream), bytes, size) }
    }

    /// The beats that an input has yet to send, or that an output has given and are not taken.
    pub fn queued(&self, stream: Stream) -> usize {
        unsafe { (self.shim.sim_queued)(self.handle, self.index(stream)) / stream.stride }
    }

    /// Runs until an input has at most `beats` queued, or an output at least.
    pub fn run_until(&mut self, stream: Stream, beats: usize) -> Result<(), SimError> {
        let bytes = beats * stream.stride;
        match unsafe { (self.shim.sim_run)(self.handle, self.index(stream), bytes, PATIENCE) } {
            0 => Ok(()),
            1 => Err(SimError::Stuck(PATIENCE)),
            _ => Err(SimError::BrokenHandshake),
        }
    }

    /// Runs until an output has given `count` beats, and takes them.
    pub fn receive(&mut self, stream: Stream, count: usize) -> Result<Beats, SimError> {
        self.run_until(stream, count)?;
        assert!(self.queued(stream) >= count, "not an output");
        let mut beats = stream.beats();
        beats.bytes.resize(count * stream.stride, 0);
        let (bytes, size) = (beats.bytes.as_mut_ptr(), beats.bytes.len());
        unsafe { (self.shim.sim_take)(self.handle, self.index(stream), bytes, size) }
        Ok(beats)
    }

    /// The clocks of the stream's first and last beats since the previous call.
    pub fn span(&mut self, stream: Stream) -> RangeInclusive<u64> {
        let mut span = [0; 2];
        unsafe { (self.shim.sim_span)(self.handle, self.index(stream), span.as_mut_ptr()) }
        span[0]..=span[1]
    }

    /// Drops all queued beats, as both ends of a stream do in a reset.
    pub fn forget_beats(&mut self) {
        unsafe { (self.shim.sim_forget)(self.handle) }
    }

    /// Writes the next `clocks` to a VCD file. The [`Build`] must be one with waveforms.
    pub fn trace(&mut self, path: &Path, clocks: u64) -> Result<(), SimError> {
        let failed = || SimError::io(path)(io::Error::other("the waveform cannot be written"));
        let name = CString::new(path.as_os_str().as_encoded_bytes()).map_err(|_| failed())?;
        let opened = unsafe { (self.shim.sim_trace)(self.handle, name.as_ptr(), clocks) };
        opened.then_some(()).ok_or_else(failed)
    }

    /// Completes the VCD file, as dropping the simulation would.
    pub fn end_trace(&mut self) {
        unsafe { (self.shim.sim_end_trace)(self.handle) }
    }

    /// Where Verilator keeps port `index`, for as long as `self` lives, and in how many bytes.
    pub(super) fn storage(&self, index: usize) -> (*mut u8, usize) {
        assert!(index < self.ports.len());
        let mut size = 0;
        (unsafe { (self.shim.sim_port)(self.handle, index, &mut size) }, size)
    }

    pub(super) fn evaluate(&mut self, picoseconds: u64) {
        unsafe { (self.shim.sim_evaluate)(self.handle, picoseconds) }
    }

    fn index(&self, stream: Stream) -> usize {
        assert!(stream.index < self.streams, "a stream of another simulation");
        stream.index
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        unsafe { (self.shim.sim_delete)(self.handle) }
    }
}

pub(super) fn position(ports: &[Port], name: &str) -> usize {
    let found = ports.iter().position(|port| port.name == name);
    found.unwrap_or_else(|| panic!("the module has no port {name}"))
}
