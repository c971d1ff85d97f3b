//! OpenEXR.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use exr::meta::attribute::Chromaticities;
use exr::prelude::{
    AnyChannel, Blocks, Compression, Encoding, Error, FlatSamples, LineOrder, MetaData,
    ReadChannels, ReadLayers, SpecificChannels, Vec2, WritableImage,
};
use hdrcam_model::Radiance;

use crate::limits::check_size;
use crate::{FileError, MAX_BRACKET_SAMPLES};

pub(crate) fn write(
    sink: impl Write + Seek,
    radiance: &Radiance,
    is_compressed: bool,
) -> io::Result<()> {
    let encoding = Encoding {
        compression: if is_compressed { Compression::ZIP16 } else { Compression::Uncompressed },
        blocks: Blocks::ScanLines,
        // Any other order lets blocks land as threads finish them.
        line_order: LineOrder::Increasing,
    };
    let channels = SpecificChannels::rgb(|Vec2(x, y)| <(f32, f32, f32)>::from(radiance.at(x, y)));
    let mut image = exr::image::Image::from_encoded_channels(radiance.size(), encoding, channels);
    let [red, green, blue, white] = super::CHROMATICITIES.map(|[x, y]| Vec2(x, y));
    image.attributes.chromaticities = Some(Chromaticities { red, green, blue, white });
    image.write().to_buffered(sink).map_err(io::Error::other)
}

/// Reads the data window of the first part, at its full resolution.
pub(super) fn read(mut reader: impl Read + Seek, path: &Path) -> Result<Radiance, FileError> {
    let failed = |error| match error {
        Error::Io(cause) => FileError::reading(path)(cause),
        other => FileError::decode(path, other),
    };
    for header in MetaData::read_from_buffered(&mut reader, false).map_err(failed)?.headers {
        check_size(path, header.layer_size.into())?;
        let samples = header.layer_size.area() as u64 * header.channels.list.len() as u64;
        if samples > MAX_BRACKET_SAMPLES / 2 {
            return Err(FileError::decode(path, "its channels hold over 4 GB"));
        }
    }
    reader.rewind().map_err(FileError::reading(path))?;
    let layer = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes()
        .from_buffered(reader)
        .map_err(failed)?
        .layer_data;
    let planes = colour_planes(&layer.channel_data.list)
        .filter(|planes| planes.iter().all(|plane| plane.len() == layer.size.area()))
        .ok_or_else(|| FileError::decode(path, "it has neither R, G and B nor a grey channel"))?;
    let Vec2(width, height) = layer.size;
    Ok(Radiance::from_rows(width, height, |y| {
        let pixel = |index| planes.map(|plane| plane.value_by_flat_index(index).to_f32());
        (y * width..(y + 1) * width).map(pixel).collect()
    }))
}

fn colour_planes(channels: &[AnyChannel<FlatSamples>]) -> Option<[&FlatSamples; 3]> {
    let named = |name| channels.iter().find(|c| c.name.eq(name)).map(|c| &c.sample_data);
    if let [Some(red), Some(green), Some(blue)] = ["R", "G", "B"].map(named) {
        return Some([red, green, blue]);
    }
    let mut visible = channels.iter().filter(|c| !c.name.eq("A"));
    match (visible.next(), visible.next()) {
        (Some(grey), None) => Some([&grey.sample_data; 3]),
        _ => None,
    }
}
