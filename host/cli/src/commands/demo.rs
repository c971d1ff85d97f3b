//! `hdrcam demo`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use hdrcam_algorithms::{contribution_map, exposure_picture, side_by_side, stacked};
use hdrcam_files::Outputs;
use hdrcam_link::Progress;
use hdrcam_model::fixed::{Job, Settings, Shape};
use hdrcam_model::{Bracket, Deghost, Merged, Recipe, Srgb8, golden};
use hdrcam_sim::{FrameTiming, compare_frames, scene};
use serde_json::json;

use super::demo_clip::{self, Clip};
use crate::camera;
use crate::failure::Failure;
use crate::report::{Report, tell};

const OVERVIEW_WIDTH: usize = 1500;

#[derive(Args)]
pub struct Arguments {
    /// The folder to write
    #[arg(long, value_name = "DIR", default_value = "hdrcam-demo")]
    out: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let shape = Shape::default();
    super::create_folder(&arguments.out.join("raw"))?;
    let mut core = super::start_core(shape, false)?;
    tell("note", "photographing the scene, then running it through the Verilog");
    let bracket = scene::moving_bracket(shape.width, shape.height);
    let recipe = Recipe::for_bracket(&bracket);
    let job = Job::new(&bracket, &recipe)?;

    let pixels = core.prepare_still(&job)?;
    let started = Instant::now();
    let (ghost_free, timing) = core.run_frame(&pixels)?;
    let seconds = started.elapsed().as_secs_f64();
    compare_frames(&ghost_free, &golden::run_still(&job))?;

    let settings = Settings { deghost: Deghost::None, ..job.settings.clone() };
    core.configure(&settings)?;
    let (plain, _) = core.run_frame(&pixels)?;
    let average = Some(ghost_free.statistics.radiance.log_average);
    let model = golden::run_frame(&job.frames, &settings, &job.tables, shape.bits, average);
    compare_frames(&plain, &model)?;

    let mut paths = write(arguments, &bracket, &recipe, &plain.display, &job.decode(ghost_free))?;
    let clip = demo_clip::record(&arguments.out)?;
    paths.extend([clip.path.clone(), super::demo_pan::record(&arguments.out)?]);
    Ok(report(shape, timing, seconds, &clip).with_outputs(&paths))
}

fn write(
    arguments: &Arguments,
    bracket: &Bracket,
    recipe: &Recipe,
    plain: &Srgb8,
    ghost_free: &Merged,
) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    let mut path = |name: &str| {
        paths.push(arguments.out.join(name));
        arguments.out.join(name)
    };
    let mut outputs = Outputs::new();
    let (mut pictures, mut times) = (Vec::new(), String::new());
    for (k, exposure) in bracket.exposures().iter().enumerate() {
        let name = format!("exposure_{k}.png");
        pictures.push(exposure_picture(&exposure.frame, recipe));
        outputs.picture(&path(&name), &pictures[k])?;
        outputs.frame(&path(&format!("raw/{name}")), &exposure.frame)?;
        times += &format!("{name} {}\n", exposure.shutter.seconds());
    }
    outputs.bytes(&path("raw/times.txt"), times.as_bytes())?;
    let merges = side_by_side(&[plain, &ghost_free.picture]);
    let exposures = side_by_side(&pictures.iter().collect::<Vec<_>>());
    let map = contribution_map(&ghost_free.dominant, pictures.len());
    outputs.picture(&path("contribution.png"), &map)?;
    outputs.radiance(&path("ghost_free.exr"), &ghost_free.radiance)?;
    outputs.picture(&path("ghost_free.png"), &ghost_free.picture)?;
    outputs.picture(&path("side_by_side.png"), &merges)?;
    outputs.picture(&path("overview.jpg"), &stacked(&[&exposures, &merges], OVERVIEW_WIDTH))?;
    outputs.commit()?;
    Ok(paths)
}

fn report(shape: Shape, timing: FrameTiming, seconds: f64, clip: &Clip) -> Report {
    let Progress { frames, lost, size: (clip_width, clip_height), .. } = clip.progress;
    let (shutters, times) =
        (camera::seconds(&clip.shutters), camera::shutters_text(&clip.shutters));
    let Shape { width, height, .. } = shape;
    let clocks_per_pixel = timing.period as f64 / (width * height) as f64;
    let latency_lines = timing.latency as f64 / width as f64;
    Report {
        text: format!(
            "{width}x{height} through the generated Verilog under Verilator, in {seconds:.2} s a frame\n\
             clocks for each pixel: {clocks_per_pixel:.4}, with the gap between frames\n\
             latency: {latency_lines:.2} lines ({} clocks)\n\
             the RTL matched the model in every bit of the HDR, display and statistics streams\n\
             the whole camera, set to {times}, recorded {frames} frames of {clip_width}x{clip_height} and lost {lost}\n",
            timing.latency
        ),
        json: json!({
            "width": width,
            "height": height,
            "clocks_per_pixel": clocks_per_pixel,
            "latency_lines": latency_lines,
            "seconds_per_frame": seconds,
            "rtl_matches_model": true,
        "clip": {"frames": frames, "lost": lost, "shutters": shutters},
        }),
    }
}
