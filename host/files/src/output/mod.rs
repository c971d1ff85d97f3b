//! Writes results without ever leaving half a file or harming an input.

mod format;
mod growing;
mod picture;
mod staging;
mod target;
mod transaction;

pub use format::{OutputFormat, holds_radiance};
pub use growing::GrowingFile;
pub use picture::{jpeg_bytes, png_bytes};
pub(crate) use staging::Staging;
pub use staging::abandon_outputs;
pub(crate) use target::Target;
pub use target::check_outputs;
pub use transaction::Outputs;
