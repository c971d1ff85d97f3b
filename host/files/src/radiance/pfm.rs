//! Portable float maps: a text header, then rows of floats from the bottom up.

use std::io::{self, BufRead, Write};
use std::path::Path;

use hdrcam_model::Radiance;

use crate::FileError;
use crate::limits::check_size;

const MAX_HEADER_BYTES: usize = 256;

struct Header {
    channels: usize,
    size: (usize, usize),
    is_little_endian: bool,
    length: usize,
}

pub(crate) fn write(mut sink: impl Write, radiance: &Radiance) -> io::Result<()> {
    // A negative scale declares little-endian samples.
    write!(sink, "PF\n{} {}\n-1.0\n", radiance.width(), radiance.height())?;
    for y in (0..radiance.height()).rev() {
        let samples = radiance.row(y).as_flattened();
        let bytes: Vec<_> = samples.iter().map(|s| s.to_le_bytes()).collect();
        sink.write_all(bytes.as_flattened())?;
    }
    Ok(())
}

pub(super) fn read(
    mut reader: impl BufRead,
    length: u64,
    path: &Path,
) -> Result<Radiance, FileError> {
    let start = reader.fill_buf().map_err(FileError::reading(path))?;
    let header = Header::parse(&start[..start.len().min(MAX_HEADER_BYTES)])
        .ok_or_else(|| FileError::decode(path, "its header lacks a width, height or scale"))?;
    check_size(path, header.size)?;
    let (width, height) = header.size;
    let row_bytes = width * header.channels * size_of::<f32>();
    if length < (header.length + row_bytes * height) as u64 {
        return Err(FileError::Truncated { path: path.into() });
    }
    reader.consume(header.length);

    let float = if header.is_little_endian { f32::from_le_bytes } else { f32::from_be_bytes };
    let mut pixels = vec![[0.0; 3]; width * height];
    let mut bytes = vec![0; row_bytes];
    for row in pixels.chunks_mut(width).rev() {
        reader.read_exact(&mut bytes).map_err(FileError::reading(path))?;
        for (pixel, stored) in row.iter_mut().zip(bytes.as_chunks().0.chunks(header.channels)) {
            *pixel = [0, 1, 2].map(|channel| float(stored[channel % header.channels]));
        }
    }
    Ok(Radiance::new(width, height, pixels))
}

impl Header {
    fn parse(start: &[u8]) -> Option<Self> {
        let mut rest = start;
        let mut word = || {
            rest = rest.trim_ascii_start();
            let (word, after) = rest.split_at(rest.iter().position(u8::is_ascii_whitespace)?);
            rest = after;
            str::from_utf8(word).ok()
        };
        let channels = if word()? == "PF" { 3 } else { 1 };
        let size = (word()?.parse().ok()?, word()?.parse().ok()?);
        // Writers disagree on what the scale's magnitude means, so only its sign is used.
        let is_little_endian = word()?.parse::<f32>().ok()? < 0.0;
        let line_end = if rest.starts_with(b"\r\n") { 2 } else { 1 };
        let length = start.len() - rest.len() + line_end;
        Some(Self { channels, size, is_little_endian, length })
    }
}
