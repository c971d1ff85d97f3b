//! Each algorithm alone, on inputs whose right answer is known.

mod cadence;
mod calibration;
mod camera;
mod fast_path;
mod flicker;
mod flow;
mod ghosts;
mod partial;
mod planning;
mod rigid;
mod shift;
mod tone;
mod tracker;
