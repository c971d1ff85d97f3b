//! The only two ways from one clock to another: [`Synchroniser`] for levels, and [`Fifo`], which
//! is built on it, for data.

mod count;
mod fifo;
mod synchroniser;

pub use fifo::{Clocks, Fifo};
pub use synchroniser::Synchroniser;
