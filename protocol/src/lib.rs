//! The HDR core's register map and word layouts, stated once. The gateware's decoder, the
//! simulator's driver, the C header and the generated page all come from here.
//! [`camera`] does the same for the whole camera, and adds its packets.

pub mod camera;
mod field;
pub mod layout;
mod registers;

pub use field::Field;
pub use registers::{ADDRESS_BITS, Access, Elements, IDENTITY, Register, RegisterInfo, Table};
