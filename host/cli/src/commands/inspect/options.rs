//! The flags that several of the inspection's commands share.

use std::path::Path;

use clap::Args;
use clap::builder::TypedValueParser;
use hdrcam_files::RawOptions;
use hdrcam_inspect::parts::{Centroids, Layout, LayoutOptions, Side, Unit};
use hdrcam_inspect::{Point, RecordingOptions};

use crate::failure::Failure;
use crate::input::InputOptions;
use crate::options::{self, ResponseFlag, one_of};

pub fn unit() -> impl TypedValueParser<Value = Unit> {
    one_of(["mm", "inch", "mil", "cm", "um"], [Unit::Mm, Unit::Inch, Unit::Mil, Unit::Cm, Unit::Um])
}

pub fn side() -> impl TypedValueParser<Value = Side> {
    one_of(["top", "bottom"], [Side::Top, Side::Bottom])
}

pub fn millimetres(text: &str) -> Result<Point, String> {
    let side = |side: &str| options::within(0.05..=2000.0)(side.trim()).ok();
    let sides = text.trim_end_matches("mm").split_once(['x', 'X', '×']);
    let size = sides.and_then(|(width, height)| Some(Point::new(side(width)?, side(height)?)));
    size.ok_or_else(|| "give a width and a height of 0.05 to 2000 mm, as in 16x12.5".into())
}

fn position(text: &str) -> Result<Point, String> {
    let position =
        options::numbers(text).ok().filter(|xy: &[f64; 2]| xy.iter().all(|k| k.abs() <= 1e5));
    position.map(Point::from).ok_or_else(|| "give X and Y in millimetres, as in 3,-47.5".into())
}

fn named_size(text: &str) -> Result<(String, Point), String> {
    let (name, size) = text.rsplit_once('=').ok_or("give a name and a size, as in J1=9x7.5")?;
    Ok((name.into(), millimetres(size)?))
}

/// What a centroid file does not say.
#[derive(Args)]
pub struct LayoutFlags {
    /// The centroid file's unit, if it names none
    #[arg(long, ignore_case = true, value_parser = unit(), help_heading = "Parts")]
    units: Option<Unit>,
    /// The side in view, if the file has both
    #[arg(long, ignore_case = true, value_parser = side(), help_heading = "Parts")]
    side: Option<Side>,
    /// A round mark that the file does not list, in its coordinates and mm; may repeat
    #[arg(long, value_name = "X,Y", value_parser = position, allow_hyphen_values = true, help_heading = "Parts")]
    fiducial: Vec<Point>,
    /// The size in mm of a part or a package; may repeat [default: from the package's name]
    #[arg(long, value_name = "NAME=WxH", value_parser = named_size, help_heading = "Parts")]
    part_size: Vec<(String, Point)>,
}

impl LayoutFlags {
    pub fn read(&self, path: &Path) -> Result<Layout, Failure> {
        let options = LayoutOptions {
            side: self.side,
            fiducials: self.fiducial.clone(),
            sizes: self.part_size.clone(),
        };
        Ok(Layout::new(&Centroids::read(path, self.units)?.parts, &options)?)
    }
}

/// What the frames' files do not say.
#[derive(Args)]
pub struct FrameFlags {
    #[command(flatten)]
    input: InputOptions,
    /// srgb, linear, gamma:2.2 or a file from hdrcam calibrate [default: linear for mosaics, else
    /// srgb]
    #[arg(long, value_parser = options::response, help_heading = "Input")]
    response: Option<ResponseFlag>,
    /// The code of black
    #[arg(long, value_name = "N", help_heading = "Input")]
    black: Option<u16>,
}

impl FrameFlags {
    pub fn options(&self) -> Result<RecordingOptions, Failure> {
        let load = |flag: &ResponseFlag| flag.load()?.ok_or_else(Failure::auto_without_a_bracket);
        let response = self.response.as_ref().map(load).transpose()?.map(|loaded| loaded.0);
        Ok(RecordingOptions { read: self.input.read_options(), response, black: self.black })
    }

    pub fn raw_options(&self) -> Result<RawOptions, Failure> {
        self.input.raw_options()
    }
}
