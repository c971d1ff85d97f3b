//! `hdrcam list`.

use clap::Args;
use hdrcam_link::{CameraAddress, Found, discover, identify, printable};
use serde_json::json;

use crate::camera::CameraOption;
use crate::failure::Failure;
use crate::report::{Report, tell};

#[derive(Args)]
pub struct Arguments {
    /// Ask only these cameras [default: every network, loopback, and the one that --camera names]
    #[arg(value_name = "ADDRESS")]
    addresses: Vec<CameraAddress>,
    /// Send no broadcast
    #[arg(long)]
    unicast: bool,
    #[command(flatten)]
    camera: CameraOption,
}

pub fn run(arguments: &Arguments) -> Result<Report, Failure> {
    let cameras = match &arguments.addresses[..] {
        [] => search(arguments)?,
        addresses => addresses.iter().map(identify).collect::<Result<_, _>>()?,
    };
    if cameras.is_empty() {
        tell("note", "no camera answered; hdrcam sim starts a virtual one");
    }
    let line = |camera: &Found| {
        let Found { address, vendor, model, version, serial_number, user_name } = camera;
        let line = format!("{address}  {vendor} {model} {version}  {serial_number}  {user_name}");
        printable(line.trim_end()) + "\n"
    };
    let entry = |camera: &Found| {
        json!({
            "address": camera.address.to_string(),
            "vendor": camera.vendor,
            "model": camera.model,
            "version": camera.version,
            "serial_number": camera.serial_number,
            "name": camera.user_name,
        })
    };
    let entries: Vec<_> = cameras.iter().map(entry).collect();
    Ok(Report { text: cameras.iter().map(line).collect(), json: json!({"cameras": entries}) })
}

fn search(arguments: &Arguments) -> Result<Vec<Found>, Failure> {
    let (mut hosts, mut on_serial) = (Vec::new(), None);
    for address in [CameraAddress::LOOPBACK].into_iter().chain(arguments.camera.address()?) {
        match address {
            CameraAddress::Udp(host) => hosts.push(host),
            _ => on_serial = identify(&address).inspect_err(|error| tell("note", error)).ok(),
        }
    }
    let found = discover(&hosts, !arguments.unicast)
        .map_err(|error| Failure::new(format!("cannot search the network: {error}")))?;
    Ok(found.into_iter().chain(on_serial).collect())
}
