//! The crate as its callers use it. One binary, so that it links once.

mod colour;
mod damage;
mod deep_tiffs;
mod dngs;
mod exif_tags;
mod fixtures;
mod formats;
mod limits;
mod list_headings;
mod lists;
mod outputs;
mod radiance;
mod radiance_colours;
mod raws;
mod real_data;
mod response;
mod selection;
mod tiff_builder;
mod times;
mod video;
