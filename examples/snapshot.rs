//! Sets a camera's shutters, and saves one HDR frame:
//!
//! ```sh
//! hdrcam sim --engine model &
//! cargo run --release --example snapshot udp:127.0.0.1 frame.exr
//! ```

use std::error::Error;

use hdrcam_files::{Outputs, parse_shutters};
use hdrcam_link::{Camera, Feature, PixelFormat};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [address, path] = &arguments[..] else {
        return Err("give a camera's address and an .exr file".into());
    };
    let camera = Camera::open(&address.parse()?)?;
    println!("{}x{} pixels", camera.get(Feature::Width)?, camera.get(Feature::Height)?);

    // Control is given up when this is dropped.
    let control = camera.control()?;
    control.set_shutters(&parse_shutters("1/4000,1/500,1/60")?)?;
    control.set(Feature::Deghost, "Adaptive")?;
    let frame = control.capture(PixelFormat::LogRgb32)?;
    println!("taken with {:?}", Vec::from_iter(frame.shutters().iter().map(|own| own.seconds())));

    let mut outputs = Outputs::new();
    outputs.radiance(path.as_ref(), &frame.radiance().ok_or("the frame has no radiance")?)?;
    Ok(outputs.commit()?)
}
