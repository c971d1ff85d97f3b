//! One file for each subcommand.

pub mod align;
pub mod build;
pub mod calibrate;
pub mod capture;
pub mod demo;
mod demo_clip;
mod demo_pan;
pub mod exposure;
pub mod flash;
pub mod generate;
pub mod get;
pub mod info;
pub mod inspect;
pub mod list;
pub mod manual;
pub mod merge;
pub mod plan;
pub mod record;
pub mod set;
pub mod sim;
pub mod tonemap;
pub mod video;
mod video_merger;
mod video_times;
mod video_writer;
pub mod view;

use std::fs;
use std::path::Path;

use hdrcam_files::{FileError, holds_radiance};
use hdrcam_model::fixed::Shape;
use hdrcam_sim::CoreSim;
use hdrcam_sim::virtual_camera::{Options, VirtualCamera};

use crate::failure::Failure;
use crate::report::tell;

fn create_folder(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(|error| {
        Failure::new(format!("cannot make the folder {}: {error}", folder.display()))
    })
}

fn start_core(shape: Shape, waveforms: bool) -> Result<CoreSim, Failure> {
    let build = CoreSim::build(shape, waveforms)?;
    if !build.is_cached() {
        tell("note", "compiling this core with Verilator; later runs will reuse it");
    }
    Ok(CoreSim::new(&build, shape, 1)?)
}

fn start_camera(options: Options) -> Result<VirtualCamera, Failure> {
    if options.engine.must_compile() {
        tell("note", "compiling the camera with Verilator; later runs will reuse it");
    }
    Ok(VirtualCamera::start(options)?)
}

fn check_is_picture(path: &Path) -> Result<(), FileError> {
    if holds_radiance(path)? {
        return Err(FileError::WrongExtension {
            path: path.into(),
            content: "a picture",
            extensions: ".png, .jpg or .tif",
        });
    }
    Ok(())
}

fn check_is_plot(path: &Path) -> Result<(), FileError> {
    if !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg")) {
        return Err(FileError::WrongExtension {
            path: path.into(),
            content: "a plot",
            extensions: ".svg",
        });
    }
    Ok(())
}
