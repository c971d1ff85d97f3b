//! The leaves. [`Delay`], [`Held`], [`Multiplier`], [`Ram`] and [`DualPortRam`] are
//! hand-written Verilog, each beside its behaviour in Rust; the rest are made of them.

mod clamp;
mod countdown;
mod delay;
mod dual_port_ram;
mod held;
mod log_add;
mod lookup;
mod multiplier;
mod optional;
mod ram;
mod table;
mod wire;

pub use clamp::Clamp;
pub use countdown::Countdown;
pub use delay::Delay;
pub use dual_port_ram::DualPortRam;
pub use held::Held;
pub use log_add::LogAdd;
pub use lookup::Lookup;
pub use multiplier::Multiplier;
pub use optional::Optional;
pub use ram::{Ram, RamKind};
pub use table::Table;
pub use wire::{Number, Wide, Wire, Word, number, wires};
