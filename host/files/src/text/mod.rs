//! What people type: exposure times, and lists of files with their times.

mod encoding;
mod header;
mod list;
mod row;
mod time;

pub(crate) use encoding::{Text, decode_text};
pub use encoding::{read_table, read_text};
pub use list::LineError;
pub(crate) use list::{Entry, parse_list};
pub use time::{TimeError, parse_shutter, parse_shutters};
