//! The smallest zip archive: one deflated file, with a fixed date.

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
/// Version 2.0 of the format, the first with deflate.
const VERSION: u16 = 20;
const DEFLATED: u16 = 8;
/// 1 January 1980, the earliest.
const DATE: u16 = 1 << 5 | 1;

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    CRC.checksum(bytes)
}

pub(super) fn of_one_file(name: &str, contents: &[u8]) -> Vec<u8> {
    let halves = |halves: &[u16]| halves.iter().flat_map(|half| half.to_le_bytes()).collect();
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let deflated = miniz_oxide::deflate::compress_to_vec(contents, 9);
    // The file's header and its line in the directory both hold these.
    let facts: [Vec<u8>; 3] = [
        halves(&[VERSION, 0, DEFLATED, 0, DATE]),
        words(&[checksum(contents), deflated.len() as u32, contents.len() as u32]),
        halves(&[name.len() as u16, 0]),
    ];
    let (facts, name) = (facts.concat(), name.as_bytes());
    let file = [b"PK\x03\x04", &facts[..], name, &deflated].concat();
    // No comment and no attributes; the file is at offset 0 of disk 0.
    let directory = [b"PK\x01\x02", &VERSION.to_le_bytes()[..], &facts, &[0; 14], name].concat();
    let extent = words(&[directory.len() as u32, file.len() as u32]);
    [file, directory, b"PK\x05\x06".into(), halves(&[0, 0, 1, 1]), extent, halves(&[0])].concat()
}
