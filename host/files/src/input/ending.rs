//! Checks that a file reaches its end marker, which decoders do not insist on.

const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;

/// Whether a JPEG reaches its own end marker: not a thumbnail's, nor one in trailing data.
pub(super) fn jpeg_is_whole(mut bytes: &[u8]) -> bool {
    while let Some(at) = bytes.iter().position(|&b| b == 0xff) {
        bytes = &bytes[at + 1..];
        match *bytes {
            [END_OF_IMAGE, ..] => return true,
            // A stuffed zero, padding, and the markers that have no length.
            [0x00 | 0xff | 0x01 | 0xd0..=START_OF_IMAGE, ..] => {}
            [_, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([high, low]));
                bytes = bytes.get(1 + length..).unwrap_or_default();
            }
            _ => break,
        }
    }
    false
}

/// Whether a PNG's chunks lead to its end chunk.
pub(super) fn png_is_whole(bytes: &[u8]) -> bool {
    const SIGNATURE_BYTES: usize = 8;
    const CHECKSUM_BYTES: usize = 4;
    let mut rest = bytes.get(SIGNATURE_BYTES..);
    while let Some((length, chunk)) = rest.and_then(|rest| rest.split_first_chunk()) {
        let Some((kind, content)) = chunk.split_first_chunk() else {
            break;
        };
        let length = u32::from_be_bytes(*length) as usize;
        rest = content.get(length.saturating_add(CHECKSUM_BYTES)..);
        if kind == b"IEND" {
            return rest.is_some();
        }
    }
    false
}
