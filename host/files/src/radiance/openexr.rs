//! OpenEXR.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use exr::meta::attribute::Chromaticities;
use exr::meta::header::Header;
use exr::prelude::{
    Blocks, Compression, Encoding, Error, LineOrder, MetaData, ReadChannels, ReadLayers,
    SpecificChannels, Vec2, WritableImage,
};
use hdrcam_model::Radiance;

use crate::colour_space::{Primaries, convert};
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
    let [red, green, blue, white] = Primaries::SRGB.0.map(|[x, y]| Vec2(x as f32, y as f32));
    image.attributes.chromaticities = Some(Chromaticities { red, green, blue, white });
    image.write().to_buffered(sink).map_err(io::Error::other)
}

/// The channels that make a picture, by their places in a part's list.
#[derive(Clone, Copy)]
enum Planes {
    /// Red, green and blue, or three times grey.
    Colour([usize; 3]),
    /// Y, RY and BY.
    LuminanceChroma([usize; 3]),
}

/// Reads the data window of the first part that holds a picture, at its full resolution.
pub(super) fn read(mut reader: impl Read + Seek, path: &Path) -> Result<Radiance, FileError> {
    let failed = |error| match error {
        Error::Io(cause) => FileError::reading(path)(cause),
        Error::NotSupported(cause) if cause.contains("subsampling") => unread(
            path,
            "it stores its colours at a lower resolution than its luminance, as Y, RY and BY",
        ),
        Error::NotSupported(cause) => unread(path, &format!("it needs what is not read: {cause}")),
        other => FileError::decode(path, other),
    };
    let headers = MetaData::read_from_buffered(&mut reader, false).map_err(failed)?.headers;
    for header in &headers {
        check_size(path, header.layer_size.into())?;
    }
    if headers.iter().any(|header| header.deep) {
        return Err(unread(path, "it is a deep image, with many samples in a pixel"));
    }
    let first_with = |find: fn(&Header) -> Option<Planes>| {
        headers.iter().enumerate().find_map(|(part, header)| Some((part, find(header)?)))
    };
    let (part, planes) = first_with(named_planes)
        .or_else(|| first_with(only_plane))
        .ok_or_else(|| unread(path, "it has neither R, G and B nor a grey channel"))?;
    let decoded = if part == 0 { &headers[..1] } else { &headers[..] };
    let samples = |own: &Header| own.layer_size.area() as u64 * own.channels.list.len() as u64;
    if decoded.iter().map(samples).sum::<u64>() > MAX_BRACKET_SAMPLES / 2 {
        return Err(FileError::decode(path, "its channels hold over 4 GB"));
    }

    reader.rewind().map_err(FileError::reading(path))?;
    let channels = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels();
    let layer = if part == 0 {
        let image = channels.first_valid_layer().all_attributes().from_buffered(reader);
        image.map_err(failed)?.layer_data
    } else {
        let image = channels.all_layers().all_attributes().from_buffered(reader);
        image.map_err(failed)?.layer_data.swap_remove(part)
    };
    let (Planes::Colour(places) | Planes::LuminanceChroma(places)) = planes;
    let (primaries, neutral) = colour_space(&headers[part]);
    let [_, weights, _] = primaries.to_xyz().map(|row| row.map(|k| k as f32));
    let stored = places.map(|place| &layer.channel_data.list[place].sample_data);
    let pixel =
        |index| match (planes, stored.map(|plane| plane.value_by_flat_index(index).to_f32())) {
            (Planes::Colour(_), colour) => colour,
            (Planes::LuminanceChroma(_), [y, red, blue]) => {
                let [red, blue] = [red, blue].map(|chroma| (chroma + 1.0) * y);
                [red, (y - red * weights[0] - blue * weights[2]) / weights[1], blue]
            }
        };
    let Vec2(width, height) = layer.size;
    let mut radiance =
        Radiance::from_rows(width, height, |y| (y * width..(y + 1) * width).map(pixel).collect());
    if places[0] != places[1] && !primaries.is_near(Primaries::SRGB) {
        primaries.to_srgb(neutral).inspect(|&matrix| convert(&mut radiance, matrix));
    }
    Ok(radiance)
}

fn unread(path: &Path, cause: &str) -> FileError {
    let way_out = "save it again as plain RGB; ImageMagick can: convert IN.exr OUT.pfm";
    FileError::decode(path, format!("{cause}\n  {way_out}"))
}

/// The primaries, and the colour that is shown as white.
fn colour_space(header: &Header) -> (Primaries, [f64; 2]) {
    let widened = |Vec2(x, y): Vec2<f32>| [x.into(), y.into()];
    let tagged = header.shared_attributes.chromaticities;
    let primaries =
        tagged.map(|own| Primaries([own.red, own.green, own.blue, own.white].map(widened)));
    let primaries = primaries.unwrap_or(Primaries::SRGB);
    // The white of XYZ is only its unit, and says nothing of the scene's light.
    let usual = if primaries.is_near(Primaries::XYZ) { Primaries::SRGB } else { primaries };
    (primaries, header.own_attributes.adopted_neutral.map_or(usual.white(), widened))
}

/// A channel is named `layer.view.R`. Those with no such prefix are the default view's.
fn named_planes(header: &Header) -> Option<Planes> {
    let names = header.channels.list.iter().map(|channel| channel.name.to_string().to_lowercase());
    let names: Vec<_> = names.collect();
    let split: Vec<_> =
        names.iter().map(|name| name.rsplit_once('.').unwrap_or(("", name))).collect();
    let first_view = header.own_attributes.multi_view_names.iter().flatten().next();
    let first_view = first_view.map(|view| view.to_string().to_lowercase());
    let is_main = |prefix: &str| {
        let last = prefix.rsplit('.').next();
        // Renderers give their finished picture one of these names.
        last == first_view.as_deref() || matches!(last, Some("combined" | "rgba" | "beauty"))
    };
    let mut prefixes: Vec<_> = split.iter().map(|name| name.0).collect();
    prefixes.sort_by_key(|prefix| (!prefix.is_empty(), !is_main(prefix)));
    prefixes.dedup();

    let of_layer = |prefix: &str| {
        let place = |channel| split.iter().position(|&name| name == (prefix, channel));
        let places = |[a, b, c]: [&'static str; 3]| Some([place(a)?, place(b)?, place(c)?]);
        let colour = places(["r", "g", "b"]).or(places(["red", "green", "blue"]));
        // Beside an X, a Y is part of a vector.
        let grey = places(["y"; 3]).filter(|_| place("x").is_none());
        let chroma = places(["y", "ry", "by"]).map(Planes::LuminanceChroma);
        colour.map(Planes::Colour).or(chroma).or(grey.map(Planes::Colour))
    };
    prefixes.into_iter().find_map(of_layer)
}

/// One channel beside alpha is grey, whatever its name.
fn only_plane(header: &Header) -> Option<Planes> {
    let mut visible = header.channels.list.iter().enumerate().filter(|(_, own)| !own.name.eq("A"));
    let (place, _) = visible.next().filter(|_| visible.next().is_none())?;
    Some(Planes::Colour([place; 3]))
}
