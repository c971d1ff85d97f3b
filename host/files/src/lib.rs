//! Reads brackets and writes HDR and tone-mapped images.
//!
//! [`read_bracket`] turns what a user names into a bracket, [`check_outputs`] refuses bad targets
//! before the work starts, and [`Outputs`] makes the results appear together or not at all.
//! [`FrameSource`] reads a recording, and [`Video`] and [`FrameSeries`] take a recording frame by frame.
//! `docs/files.md` gives the rules as a user meets them.

mod colour_space;
mod contain;
mod error;
mod input;
mod limits;
mod open;
mod output;
mod radiance;
mod response;
mod signature;
mod text;
mod tiff_directory;
mod video;

pub use error::FileError;
pub use input::{
    Colour, FrameSource, LoadedBracket, ReadOptions, images_in_folder, names_in_list,
    notices_of_list, read_bracket, read_mask, times_in_list,
};
pub use input::{
    Packing, RawConverter, RawDescription, RawOptions, read_bracket_with, use_raw_converter,
};
pub use limits::{
    MAX_BRACKET_SAMPLES, MAX_EXPOSURES, MAX_IMAGE_BYTES, MAX_LIST_BYTES, MAX_PIXELS, MAX_SIDE,
};
pub use output::{
    GrowingFile, OutputFormat, Outputs, abandon_outputs, check_outputs, holds_radiance, jpeg_bytes,
    png_bytes,
};
pub use radiance::read_radiance;
pub use response::ResponseFile;
pub use text::{LineError, TimeError, parse_shutter, parse_shutters, read_table, read_text};
pub use video::{Ending, FrameRate, FrameSeries, Kept, Video, VideoTarget};
