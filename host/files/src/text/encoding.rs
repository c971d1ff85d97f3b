//! Decodes text as editors and spreadsheets save it.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::open::read_all;
use crate::{FileError, MAX_LIST_BYTES};

/// The end-of-file mark that DOS tools append.
const CONTROL_Z: char = '\x1a';

/// Decoded text, with `\n` between lines.
pub(crate) struct Text {
    pub content: String,
    /// The bytes were not Unicode, and were taken as Windows-1252.
    pub is_legacy: bool,
}

impl Text {
    /// Reads a file of at most [`MAX_LIST_BYTES`].
    pub(crate) fn read(path: &Path) -> Result<Self, FileError> {
        decode_text(&read_all(path, MAX_LIST_BYTES)?)
            .ok_or_else(|| FileError::decode(path, "it is not UTF-8 or UTF-16 text"))
    }
}

/// The text of a file of at most [`MAX_LIST_BYTES`], with `\n` between lines. It may be UTF-8,
/// UTF-16 or, if it is plain ASCII but for its comments, any code page.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    let Text { content, is_legacy } = Text::read(path)?;
    let is_plain = |line: &str| line.split('#').next().is_some_and(str::is_ascii);
    match content.lines().position(|line| is_legacy && !is_plain(line)) {
        Some(line) => Err(FileError::decode(path, format!("line {} is not UTF-8", line + 1))),
        None => Ok(content),
    }
}

/// The text of a table that another program saved, of at most `limit` bytes, with `\n` between
/// lines. What is not Unicode is taken as Windows-1252.
pub fn read_table(path: &Path, limit: u64) -> Result<String, FileError> {
    let text = decode_text(&read_all(path, limit)?);
    Ok(text.ok_or_else(|| FileError::decode(path, "it is not text"))?.content)
}

/// Decodes `bytes`, unless they are binary data.
pub(crate) fn decode_text(bytes: &[u8]) -> Option<Text> {
    // A byte-order mark overrides the encoding that `decode` is called on.
    let (content, encoding, _) = unmarked_encoding(bytes).decode(bytes);
    let content = content
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{feff}', '\u{200b}', CONTROL_Z], "");
    let is_binary = content.chars().any(|c| c.is_ascii_control() && !c.is_whitespace());
    let is_legacy = encoding == WINDOWS_1252;
    (!is_binary).then_some(Text { content, is_legacy })
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // Digits and separators are ASCII, whose high byte in UTF-16 is zero.
    let zeros_from = |first| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    match (zeros_from(0), zeros_from(1)) {
        (0, 0) if str::from_utf8(bytes).is_ok() => UTF_8,
        (0, 0) => WINDOWS_1252,
        // A stray NUL does not make it UTF-16.
        (even, odd) if 16 * (even + odd) < bytes.len() => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}
