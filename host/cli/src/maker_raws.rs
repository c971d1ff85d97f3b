//! Camera makers' raw files, through the `rawler` crate.
//!
//! That crate is under the LGPL. It is used here alone, so that no library of ours depends on it.

use std::io::Cursor;
use std::sync::Arc;

use hdrcam_files::{RawConverter, RawDescription};
use rawler::decoders::RawDecodeParams;
use rawler::dng::writer::DngWriter;
use rawler::dng::{CropMode, DNG_VERSION_V1_4, DngCompression, DngPhotometricConversion};
use rawler::formats::tiff::Rational;
use rawler::rawimage::RawPhotometricInterpretation;
use rawler::rawsource::RawSource;
use rawler::tags::DngTag;
use rawler::{RawImage, RawlerError};

const WAY_OUT: &str = "convert it to a DNG, or develop it to a 16-bit TIFF";

pub struct Rawler;

impl RawConverter for Rawler {
    fn describe(&self, file: Vec<u8>) -> Result<RawDescription, String> {
        let (source, first) =
            (RawSource::new_from_shared_vec(Arc::new(file)), RawDecodeParams::default());
        let decoder = rawler::get_decoder(&source).map_err(cause)?;
        let exif = decoder.raw_metadata(&source, &first).map_err(cause)?.exif;
        let image = decoder.raw_image(&source, &first, true).map_err(cause)?;
        if ["fuji_rotation", "fuji_rotation_alt"].iter().any(|hint| image.camera.find_hint(hint)) {
            let cause =
                "its sensor has a diagonal Super CCD mosaic, and only Bayer's can be debayered";
            return Err(format!("{cause}\n  develop it to a 16-bit TIFF"));
        }
        let number = |ratio: Rational| f64::from(ratio.n) / f64::from(ratio.d);
        let from_apex = |stops| (number(stops) / 2.0).exp2();
        // The usual tag has 16 bits, and newer ones hold what does not fit them.
        let iso = exif.iso_speed_ratings.filter(|&iso| iso != u16::MAX).map(u32::from);

        let mut found = RawDescription::default();
        (found.size, found.is_colour) = ((image.width, image.height), image.cpp > 1);
        found.seconds = exif.exposure_time.map(number);
        found.f_number = exif.fnumber.map(number).or(exif.aperture_value.map(from_apex));
        found.iso = iso.or(exif.recommended_exposure_index).or(exif.iso_speed).map(f64::from);
        found.orientation = exif.orientation.and_then(|code| code.try_into().ok());
        Ok(found)
    }

    fn to_dng(&self, file: Vec<u8>) -> Result<Vec<u8>, String> {
        let source = RawSource::new_from_shared_vec(Arc::new(file));
        let image = rawler::decode(&source, &RawDecodeParams::default()).map_err(cause)?;
        drop(source);
        write_dng(image).map_err(|error| error.to_string())
    }
}

fn write_dng(mut image: RawImage) -> rawler::dng::writer::Result<Vec<u8>> {
    if image.photometric == RawPhotometricInterpretation::BlackIsZero {
        image.photometric = RawPhotometricInterpretation::LinearRaw;
    }
    // The D1 has multiplied red and blue by its usual gains already, which its tag includes.
    if (&*image.clean_make, &*image.clean_model) == ("Nikon", "D1") {
        image.wb_coeffs[0] *= 256.0 / 527.0;
        image.wb_coeffs[2] *= 256.0 / 317.0;
    }
    // The writer panics at a crop that starts outside the active area.
    let active = image.active_area.map(|area| area.p).unwrap_or_default();
    image.crop_area.take_if(|crop| crop.p.x < active.x || crop.p.y < active.y);

    let mut bytes = Cursor::new(Vec::new());
    let mut dng = DngWriter::new(&mut bytes, DNG_VERSION_V1_4)?;
    let mut frame = dng.subframe_on_root(0);
    let (plain, same) = (DngCompression::Uncompressed, DngPhotometricConversion::Original);
    frame.raw_image(&image, CropMode::Best, plain, same, 1)?;
    // The pattern that it writes holds colours already, and not places in this list.
    frame.ifd_mut().remove_tag(DngTag::CFAPlaneColor);
    frame.finalize()?;
    dng.close()?;
    Ok(bytes.into_inner())
}

fn cause(error: RawlerError) -> String {
    match error {
        RawlerError::Unsupported { make, .. } if make.is_empty() => {
            format!("it is damaged, or no kind of raw file that is known\n  {WAY_OUT}")
        }
        RawlerError::Unsupported { make, model, mode, .. } => {
            let camera = [make, model, mode].join(" ");
            format!("the raw files of the camera {:?} are not known\n  {WAY_OUT}", camera.trim())
        }
        RawlerError::DecoderFailed(cause) if cause.starts_with("Caught a panic") => {
            "its data are damaged".into()
        }
        RawlerError::DecoderFailed(cause) => {
            format!("it is damaged, or stored in a way that is not known\n  {cause}")
        }
    }
}
