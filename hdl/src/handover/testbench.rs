//! A plain Verilog testbench, and its vectors from the golden model.

use hdrcam_model::fixed::Settings;
use hdrcam_model::golden::{self, INITIAL_AVERAGE};
use hdrcam_model::{Frame, Image, InputKind};
use hdrcam_protocol::Register;
use hdrcam_protocol::layout::{DISPLAY_PIXEL_BITS, HDR_PIXEL_BITS};

use super::filled;
use crate::{PowerUp, words};

/// Every core holds a frame of this size.
const SIDE: usize = 16;

/// The testbench for `core` as the module `name`, its input and its expected output.
pub fn files(core: &PowerUp, name: &str) -> [(String, String); 3] {
    let (shape, lanes) = (core.shape, core.shape.lanes);
    let settings = Settings { width: SIDE, height: SIDE, ..core.settings.clone() };
    let frames = Vec::from_iter((0..shape.exposures).map(|k| exposure(core, k)));
    let output =
        golden::run_frame(&frames, &settings, &core.tables, shape.bits, Some(INITIAL_AVERAGE));

    let (mut input, mut expected) = (String::new(), String::new());
    for first in (0..SIDE * SIDE).step_by(lanes) {
        let (pixels, channels) = (first..first + lanes, shape.channels());
        let of_pixel =
            |i| frames.iter().flat_map(move |own| &own.samples()[i * channels..][..channels]);
        let beat = words::input_beat(shape, pixels.clone().flat_map(of_pixel).copied());
        input.extend(beat.iter().rev().map(|byte| format!("{byte:02x}")));
        let hdr = pixels.clone().rev().map(|i| words::hdr_word(output.hdr.pixels()[i]));
        expected.extend(hdr.map(|word| format!("{word:016x}_")));
        let display = pixels.rev().map(|i| words::display_word(output.display.pixels()[i]));
        expected.extend(display.map(|word| format!("{word:06x}")));
        input.push('\n');
        expected.push('\n');
    }
    let values = [
        ("name", name.to_owned()),
        ("side", SIDE.to_string()),
        ("line", (SIDE / lanes).to_string()),
        ("packet", words::statistics_beats(SIDE, SIDE).to_string()),
        ("input_bits", words::input_bits(shape).to_string()),
        ("hdr_bits", (HDR_PIXEL_BITS * lanes).to_string()),
        ("display_bits", (DISPLAY_PIXEL_BITS * lanes).to_string()),
        ("width_address", format!("{:x}", Register::Width.address(0))),
        ("height_address", format!("{:x}", Register::Height.address(0))),
    ];
    [
        (format!("{name}_testbench.v"), filled(include_str!("testbench.v"), values)),
        (format!("{name}_input.hex"), input),
        (format!("{name}_expected.hex"), expected),
    ]
}

/// A tinted ramp that the longer exposures clip, and a dark bar that moves.
fn exposure(core: &PowerUp, k: usize) -> Frame {
    let top = usize::from(core.shape.top_code());
    let code = |x: usize, y: usize, c: usize| {
        let light = ((x + y + 1).pow(2) * (3 + c)) << (3 * k);
        let shade = if x / 3 == k + 1 { 4 } else { 1 };
        (light * top / (5000 * shade)).min(top) as u16
    };
    let colour = Image::from_fn(SIDE, SIDE, |x, y| [0, 1, 2].map(|c| code(x, y, c)));
    let pattern = core.settings.patterns[k];
    match core.shape.input {
        InputKind::Bayer => Frame::Bayer(pattern.mosaic(&colour), pattern),
        InputKind::Rgb => Frame::Rgb(colour),
        InputKind::Mono => Frame::Mono(colour.map(|pixel| pixel[1])),
    }
}
