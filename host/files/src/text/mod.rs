//! What people type: exposure times, and lists of files with their times.
//!
//! A list becomes a table, from lines (`lines`, `header`, `row`) or from named values (`records`).
//! Its headings (`heading`) and comments (`remark`) then say which column is the time, and in what
//! unit (`timing`), and which others change the exposure (`settings`).

mod encoding;
mod header;
mod heading;
mod lines;
mod list;
mod records;
mod remark;
mod row;
mod settings;
mod time;
mod timing;

pub(crate) use encoding::{Text, decode_text};
pub use encoding::{read_table, read_text};
pub use list::LineError;
pub(crate) use list::{Entry, Fault, List, parse_list};
pub(crate) use records::libcamera_exposure;
pub(crate) use settings::{gains, note_unapplied};
pub use time::{TimeError, parse_shutter, parse_shutters};
