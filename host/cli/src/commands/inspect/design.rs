//! `hdrcam inspect design`.

use clap::Args;
use hdrcam_inspect::design::{Requirements, design};
use serde_json::json;

use crate::options::{self, within};
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// The widest board
    #[arg(long, value_name = "MM", value_parser = within(0.1..=1e5))]
    board_width: f64,
    /// The conveyor's speed
    #[arg(long, value_name = "MM_PER_S", value_parser = within(0.001..=1e6))]
    speed: f64,
    /// On the board
    #[arg(long, value_name = "PX_PER_MM", value_parser = within(0.01..=1e5))]
    resolution: f64,
    /// A camera's pixels, across and along the conveyor
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    sensor: (usize, usize),
    /// The sensor's width
    #[arg(long, value_name = "MM", value_parser = within(0.1..=1000.0))]
    sensor_width: f64,
    /// From the sensor to the board
    #[arg(long, value_name = "MM", value_parser = within(1.0..=1e5))]
    distance: f64,
    /// How many frames show each point, across and along the conveyor
    #[arg(long, value_name = "H,V", default_value = "1.05,2.1", value_parser = multiplicity)]
    overlap: [f64; 2],
    /// The height of the tallest part
    #[arg(long, value_name = "MM", default_value = "10", value_parser = within(0.001..=1e5))]
    depth_of_field: f64,
    /// The circle of confusion that is allowed there
    #[arg(long, value_name = "PIXELS", default_value = "4", value_parser = within(0.1..=100.0))]
    defocus: f64,
    /// How far the board may move during an exposure
    #[arg(long, value_name = "PIXELS", default_value = "1", value_parser = within(0.01..=100.0))]
    blur: f64,
    /// The bits of a pixel as it is sent
    #[arg(long, value_name = "N", default_value = "8", value_parser = within(1.0..=96.0))]
    bits: f64,
    /// The cameras at hand [default: as many as are needed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    cameras: Option<u16>,
    /// A camera's highest frame rate
    #[arg(long, value_name = "FPS", value_parser = within(0.001..=1e6))]
    max_frame_rate: Option<f64>,
    /// What a camera's link carries
    #[arg(long, value_name = "MBIT_PER_S", default_value = "1000", value_parser = within(0.001..=1e6))]
    link: f64,
}

fn multiplicity(text: &str) -> Result<[f64; 2], &'static str> {
    let both =
        options::numbers(text).ok().filter(|both| both.iter().all(|k| (1.0..=1000.0).contains(k)));
    both.ok_or("give two numbers from 1 to 1000, as in 1.05,2.1; 1.05 is 5% of overlap")
}

pub fn run(arguments: &Arguments) -> Report {
    let found = design(&Requirements {
        board_width_mm: arguments.board_width,
        speed_mm_per_s: arguments.speed,
        pixels_per_mm: arguments.resolution,
        sensor: arguments.sensor,
        sensor_width_mm: arguments.sensor_width,
        distance_mm: arguments.distance,
        multiplicity: arguments.overlap,
        depth_of_field_mm: arguments.depth_of_field,
        defocus_pixels: arguments.defocus,
        blur_pixels: arguments.blur,
        bits_per_pixel: arguments.bits,
        cameras: arguments.cameras.map(usize::from),
        frame_rate_limit: arguments.max_frame_rate,
        link_mbit_per_s: arguments.link,
    });
    let (cameras, [across, along]) = (found.cameras, found.field_of_view_mm);
    let fewer = found
        .overlap_with_one_fewer
        .map(|overlap| format!("; {} would give {overlap:.3}", cameras - 1));
    let lines = [
        ("cameras", format!("{cameras} ({:.2} needed)", found.cameras_exact)),
        ("overlap", format!("{:.3}{}", found.overlap, fewer.unwrap_or_default())),
        ("field of view", format!("{across:.1} x {along:.1} mm")),
        ("focal length", format!("{:.1} mm", found.focal_length_mm)),
        ("f-number", found.f_number.map_or("none".into(), |number| format!("{number:.1} or more"))),
        ("longest shutter", format!("{} µs", (found.max_shutter_s * 1e8).round() / 1e2)),
        ("frame rate", format!("{:.2} fps or more", found.min_frame_rate)),
        ("data rate", format!("{:.1} Mbit/s in all", found.data_rate_mbit_per_s)),
    ];
    let mut text: String =
        lines.iter().map(|(name, value)| format!("{name:<17}{value}\n")).collect();
    text.extend(found.unmet.iter().map(|line| format!("cannot meet the {line}\n")));
    Report { text, json: json!(found) }
}
