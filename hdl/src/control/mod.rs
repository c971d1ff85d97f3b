//! Reset, and the registers behind the AXI4-Lite port.

mod bank;
mod lite_port;
mod named_settings;
mod purge;
mod register;
mod registers;

pub use lite_port::{LitePort, Request};
pub use named_settings::NamedSettings;
pub use purge::Purge;
pub use registers::Registers;
