//! The flags that say which design to generate or build.

use std::net::Ipv4Addr;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hdrcam_firmware::{Board, Project};
use hdrcam_hdl::CORE_NAME;
use hdrcam_hdl::camera::{Blueprint, CAMERA_NAME, Memory};
use hdrcam_model::InputKind;
use hdrcam_model::fixed::Shape;
use hdrcam_protocol::camera::{Capacity, Identity, sensor};

use crate::failure::Failure;
use crate::options::one_of;

/// What fits the block RAM of a Virtex-6 240T, with three exposures.
const ON_CHIP_SIZE: (usize, usize) = (640, 480);

#[derive(Clone, Copy, ValueEnum)]
enum TargetName {
    /// The HDR core, with AXI ports
    Core,
    /// The whole camera, from the sensor's pins to Ethernet, a UART and a monitor
    Camera,
    /// The camera on Xilinx's ML605, as a project for ISE
    Ml605,
    /// The camera on LambdaConcept's ECPIX-5 85F
    Ecpix5,
}

/// A design that can be generated.
pub enum Target {
    Core(Shape),
    Camera(Blueprint),
    Board(Board, Blueprint),
}

impl Target {
    /// Its root module's name, unless the user gives another.
    pub fn module(&self) -> &'static str {
        match self {
            Self::Core(_) => CORE_NAME,
            Self::Camera(_) => CAMERA_NAME,
            Self::Board(board, _) => board.module(),
        }
    }
}

#[derive(Args)]
pub struct TargetOptions {
    /// The design
    #[arg(ignore_case = true)]
    target: TargetName,
    /// The most exposures, 2 to 4
    #[arg(long, value_name = "N", default_value_t = Shape::default().exposures)]
    exposures: usize,
    /// What each exposure's pixel is
    #[arg(long, default_value = "bayer", ignore_case = true,
        value_parser = one_of(["bayer", "rgb", "mono"], [InputKind::Bayer, InputKind::Rgb, InputKind::Mono]))]
    input: InputKind,
    /// Bits in a sample, 8 to 12
    #[arg(long, value_name = "N", default_value_t = Shape::default().bits)]
    bits: usize,
    /// The widest line: 16 to 8192 for a core, up to 1280 for a camera [default: 1280]
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// The most lines: 16 to 8192 for a core, up to 1024 for a camera [default: 1024, or 4/5 of a
    /// larger width]
    #[arg(long, value_name = "N")]
    height: Option<usize>,
    /// Pixels a clock in a core: 1, 2 or 4
    #[arg(long, value_name = "N", default_value_t = 1)]
    lanes: usize,
    /// Where frames are kept; on-chip makes the default size 640x480 [default: dram]
    #[arg(long, ignore_case = true, help_heading = "Camera",
        value_parser = one_of(["dram", "on-chip"], [Memory::External, Memory::OnChip]))]
    memory: Option<Memory>,
    /// Give each camera on a network its own [default: 02:48:44:52:00:01]
    #[arg(long, value_name = "ADDRESS", value_parser = mac, help_heading = "Camera")]
    mac: Option<[u8; 6]>,
    /// The address after a reset [default: 192.168.77.2]
    #[arg(long, value_name = "ADDRESS", help_heading = "Camera")]
    ip: Option<Ipv4Addr>,
    /// The subnet mask after a reset [default: 255.255.255.0]
    #[arg(long, value_name = "MASK", help_heading = "Camera")]
    subnet: Option<Ipv4Addr>,
    /// Film a moving test scene while no sensor answers, as a board always does
    #[arg(long, help_heading = "Camera")]
    test_scene: bool,
    /// A board's pins and clocks: an edited copy of the UCF or LPF that generate writes
    #[arg(long, value_name = "FILE", help_heading = "Camera")]
    pub constraints: Option<PathBuf>,
}

fn mac(text: &str) -> Result<[u8; 6], &'static str> {
    let byte = |pair: &str| {
        let is_two_digits = pair.len() == 2 && pair.bytes().all(|c| c.is_ascii_hexdigit());
        u8::from_str_radix(pair, 16).ok().filter(|_| is_two_digits)
    };
    let bytes: Option<Vec<_>> = text.trim().split([':', '-']).map(byte).collect();
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or("give six bytes, as in 02:48:44:52:00:01")
}

impl TargetOptions {
    pub fn target(&self) -> Result<Target, Failure> {
        let on =
            |board| Ok(Target::Board(board, Blueprint { test_scene: true, ..self.blueprint()? }));
        match self.target {
            TargetName::Core | TargetName::Camera if self.constraints.is_some() => {
                Err(Failure::wrong_call("--constraints is a board's: ml605 or ecpix5"))
            }
            TargetName::Ecpix5 if self.memory == Some(Memory::OnChip) => {
                let failure =
                    Failure::wrong_call("the ECPIX-5 has too little block RAM for frames");
                Err(failure.hint("leave --memory out, and it uses its DDR3".to_owned()))
            }
            TargetName::Core => self.shape().map(Target::Core),
            TargetName::Camera => self.blueprint().map(Target::Camera),
            TargetName::Ml605 => on(Board::Ml605),
            TargetName::Ecpix5 => on(Board::Ecpix5),
        }
    }

    /// The board's project, with the user's constraints if there are any.
    pub fn project(
        &self,
        board: Board,
        blueprint: &Blueprint,
        name: &str,
    ) -> Result<Project, Failure> {
        let constraints = self.constraints.as_deref().map(hdrcam_files::read_text).transpose()?;
        Ok(board.project(blueprint, name, constraints.as_deref())?)
    }

    fn shape(&self) -> Result<Shape, Failure> {
        let Self { exposures, input, bits, memory, mac, ip, subnet, .. } = *self;
        if memory.is_some() || mac.is_some() || ip.or(subnet).is_some() || self.test_scene {
            return Err(Failure::wrong_call(
                "--memory, --mac, --ip, --subnet and --test-scene are a camera's",
            ));
        }
        let width = self.width.unwrap_or(Shape::default().width);
        let height = self.height.unwrap_or((width / 5 * 4).max(Shape::default().height));
        let shape = Shape { exposures, input, bits, width, height, lanes: self.lanes };
        shape.check()?;
        Ok(shape)
    }

    fn blueprint(&self) -> Result<Blueprint, Failure> {
        if (self.input, self.bits) != (InputKind::Bayer, sensor::BITS) {
            let message = format!("the camera's sensor gives {}-bit Bayer samples", sensor::BITS);
            let hint = "leave --input and --bits out, or generate a core".to_owned();
            return Err(Failure::wrong_call(message).hint(hint));
        }
        if self.lanes != 1 {
            let failure = Failure::wrong_call("the camera's sensor gives one pixel a clock");
            return Err(failure.hint("leave --lanes out, or generate a core".to_owned()));
        }
        let (usual, memory) = (Identity::default(), self.memory.unwrap_or_default());
        let (width, height) = match memory {
            Memory::OnChip => ON_CHIP_SIZE,
            _ => (usual.capacity.width, usual.capacity.height),
        };
        let capacity = Capacity {
            exposures: self.exposures,
            width: self.width.unwrap_or(width),
            height: self.height.unwrap_or(height),
        };
        let identity = Identity {
            capacity,
            mac: self.mac.unwrap_or(usual.mac),
            ip: self.ip.unwrap_or(usual.ip),
            subnet: self.subnet.unwrap_or(usual.subnet),
        };
        let blueprint = Blueprint { identity, memory, test_scene: self.test_scene };
        blueprint.check().map_err(Failure::wrong_call)?;
        Ok(blueprint)
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::mac;

    #[test]
    fn a_mac_address_parses_back_and_a_damaged_one_is_refused() {
        let mut random = SmallRng::seed_from_u64(3);
        for _ in 0..1000 {
            let bytes: [u8; 6] = random.random();
            let mut text = bytes.map(|byte| format!("{byte:02x}")).join(":");
            assert_eq!(mac(&text), Ok(bytes));
            assert_eq!(mac(&text.to_uppercase().replace(':', "-")), Ok(bytes));
            let at = random.random_range(0..text.len());
            text.replace_range(at..=at, ["", "+", "é", "g", "::"][random.random_range(0..5)]);
            assert!(mac(&text).is_err(), "{text}");
        }
    }
}
