//! The crate as its callers use it. One binary, so that it links once.

mod colour;
mod damage;
mod exif_tags;
mod fixtures;
mod formats;
mod limits;
mod lists;
mod outputs;
mod radiance;
mod raws;
mod real_data;
mod response;
mod selection;
mod times;
mod video;
