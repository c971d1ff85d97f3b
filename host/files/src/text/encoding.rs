//! Decodes text as editors and spreadsheets save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The end-of-file mark that DOS tools append.
const CONTROL_Z: char = '\x1a';

/// Decoded text, with `\n` between lines.
pub(crate) struct Text {
    pub content: String,
    /// The bytes were not Unicode, and were taken as Windows-1252.
    pub is_legacy: bool,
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
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}
