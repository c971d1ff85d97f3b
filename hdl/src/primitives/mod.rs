//! The leaves. [`Delay`], [`Held`], [`Multiplier`], the memories, [`Split`] and [`Join`] are
//! hand-written Verilog, each beside its behaviour in Rust; the rest are made of them.

mod beat;
mod ceiling;
mod countdown;
mod delay;
mod dual_port_ram;
mod dual_port_rom;
mod floor;
mod held;
mod log_add;
mod lookup;
mod multiplier;
mod mux;
mod optional;
mod ram;
mod table;
mod two_clock_ram;
mod wire;

pub use beat::{Join, Place, Split};
pub use ceiling::Ceiling;
pub use countdown::Countdown;
pub use delay::Delay;
pub use dual_port_ram::DualPortRam;
pub use dual_port_rom::DualPortRom;
pub use floor::Floor;
pub use held::Held;
pub use log_add::LogAdd;
pub use lookup::Lookup;
pub use multiplier::Multiplier;
pub use mux::Mux;
pub use optional::Optional;
pub use ram::{Ram, RamKind};
pub use table::Table;
pub use two_clock_ram::TwoClockRam;
pub use wire::{Number, Wide, Wire, Word, number, wires};
