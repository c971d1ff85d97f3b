//! Times one 1280×1024 frame of the built-in scene under Verilator, beside the golden model.

use std::time::Instant;

use hdrcam_model::fixed::Job;
use hdrcam_model::{Recipe, golden};
use hdrcam_sim::{CoreSim, compare_frames, scene};

const RUNS: usize = 7;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bracket = scene::moving_bracket(1280, 1024);
    let job = Job::new(&bracket, &Recipe::for_bracket(&bracket))?;
    let mut core = CoreSim::new(&CoreSim::build(job.shape, false)?, job.shape, 1)?;
    let pixels = core.prepare_still(&job)?;
    let (mut rtl_times, mut model_times) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        let started = Instant::now();
        let (rtl, _) = core.run_frame(&pixels)?;
        rtl_times.push(started.elapsed().as_secs_f64());
        let started = Instant::now();
        let model = golden::run_still(&job);
        model_times.push(started.elapsed().as_secs_f64());
        compare_frames(&rtl, &model)?;
    }
    for (name, mut times) in [("rtl", rtl_times), ("model", model_times)] {
        times.sort_by(f64::total_cmp);
        let (least, median, most) = (times[0], times[RUNS / 2], times[RUNS - 1]);
        println!("{name:<6}{median:.2} s a frame (from {least:.2} to {most:.2})");
    }
    Ok(())
}
