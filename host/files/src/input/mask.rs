//! A painted mask.

use std::io::Cursor;
use std::path::Path;

use hdrcam_model::{Image, Srgb8};
use image::DynamicImage;

use super::header::{Encoding, Header, decoder};
use crate::open::read_all;
use crate::{FileError, MAX_IMAGE_BYTES};

/// The colours of a PNG, JPEG or TIFF. What is mostly transparent is black.
pub fn read_mask(path: &Path) -> Result<Srgb8, FileError> {
    let Encoding::Image(format) = Header::read(path, None)?.encoding else {
        return Err(FileError::decode(path, "a mask is best saved as PNG"));
    };
    let decoder = decoder(Cursor::new(read_all(path, MAX_IMAGE_BYTES)?), path, format)?;
    let image =
        DynamicImage::from_decoder(decoder).map_err(FileError::decoding(path))?.into_rgba8();
    let pixels = image
        .pixels()
        .map(|&image::Rgba([r, g, b, alpha])| if alpha < 128 { [0; 3] } else { [r, g, b] });
    Ok(Image::new(image.width() as usize, image.height() as usize, pixels.collect()))
}
