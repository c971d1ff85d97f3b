//! Writes results without ever leaving half a file or harming an input.

mod format;
mod picture;
mod target;
mod transaction;

pub use format::OutputFormat;
pub use target::check_outputs;
pub use transaction::Outputs;
