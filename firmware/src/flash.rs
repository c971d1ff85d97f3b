//! Loads a bitstream into a board.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{Board, FlowError, Tool};

/// A bitstream names its part well within this many bytes.
const HEADER_BYTES: u64 = 4096;

/// How a vendor's bitstream starts, and the command that holds the chip to an identity.
struct Format {
    preamble: [u8; 4],
    check_identity: [u8; 4],
}

const LATTICE: Format =
    Format { preamble: [0xff, 0xff, 0xbd, 0xb3], check_identity: [0xe2, 0, 0, 0] };
const XILINX: Format =
    Format { preamble: [0xaa, 0x99, 0x55, 0x66], check_identity: [0x30, 0x01, 0x80, 0x01] };

/// The JTAG identity of the chip that a bitstream is for.
fn identity(bytes: &[u8]) -> Option<u32> {
    fn after(bytes: &[u8], mark: [u8; 4]) -> Option<&[u8]> {
        bytes.windows(4).position(|window| window == mark).map(|at| &bytes[at + 4..])
    }
    [LATTICE, XILINX].into_iter().find_map(|format| {
        let rest = after(after(bytes, format.preamble)?, format.check_identity)?;
        rest.first_chunk().map(|&word| u32::from_be_bytes(word))
    })
}

/// Refuses a file that is not a bitstream for `board`'s FPGA. The FPGA checks the rest of it.
pub fn check_bitstream(board: Board, path: &Path) -> Result<(), FlowError> {
    // An ECP5's top four bits tell its kinds apart; a Virtex-6's are its revision.
    let (part, wanted, mask) = match board {
        Board::Ecpix5 => ("LFE5UM5G-85F", 0x8111_3043, u32::MAX),
        Board::Ml605 => ("XC6VLX240T", 0x0425_0093, u32::MAX >> 4),
    };
    let mut header = Vec::new();
    let read = File::open(path).and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut header));
    read.map_err(|error| FlowError::file(path, error))?;
    let reason = match identity(&header) {
        Some(found) if found & mask == wanted => return Ok(()),
        Some(found) => format!(
            "it is for another part, with the identity {found:#010x}; \
             the {board}'s {part} is {wanted:#010x}"
        ),
        None => "it is not a Lattice or Xilinx bitstream".to_owned(),
    };
    Err(FlowError::file(path, reason))
}

/// A loader, with all that it will be told.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loading {
    /// The program.
    pub tool: Tool,
    /// Its arguments.
    pub arguments: Vec<PathBuf>,
    /// The lines of its standard input.
    pub input: Vec<String>,
}

impl Loading {
    /// openFPGALoader, for an ECPIX-5. `is_r03` picks that revision's USB chip. With `persist`
    /// the bitstream goes to flash memory, and lasts through power-off.
    pub fn ecpix5(bitstream: &Path, is_r03: bool, persist: bool) -> Result<Self, FlowError> {
        // Before version 0.12 it has no name for that revision, which differs only in its cable.
        let chip = if is_r03 { ["--cable", "ft4232"] } else { ["--board", "ecpix5"] };
        let flags = [chip, ["--file-type", "bit"]].concat();
        let flags = flags.into_iter().chain(persist.then_some("--write-flash"));
        let arguments = flags.map(PathBuf::from).chain([absolute(bitstream)?]).collect();
        Ok(Self { tool: Tool::OpenFpgaLoader, arguments, input: Vec::new() })
    }

    /// ISE's iMPACT, for an ML605, whose FPGA is second in its JTAG chain.
    pub fn ml605(bitstream: &Path) -> Result<Self, FlowError> {
        let path = absolute(bitstream)?;
        let unquotable = |c: char| c == '"' || c == ';' || c.is_control();
        let Some(path) = path.to_str().filter(|path| !path.contains(unquotable)) else {
            return Err(FlowError::file(bitstream, "iMPACT cannot be given its path; rename it"));
        };
        let assign = format!("assignFile -p 2 -file \"{path}\"");
        let input =
            ["setMode -bscan", "setCable -p auto", "identify", &assign, "program -p 2", "quit"];
        Ok(Self {
            tool: Tool::Impact,
            arguments: vec!["-batch".into()],
            input: input.map(String::from).into(),
        })
    }

    /// Runs the loader, whose messages go to standard error.
    pub fn run(&self) -> Result<(), FlowError> {
        let input: String = self.input.iter().map(|line| format!("{line}\n")).collect();
        self.tool.find()?.run_aloud(&self.arguments, &input)
    }
}

/// So that no name can be taken for a flag.
fn absolute(path: &Path) -> Result<PathBuf, FlowError> {
    std::path::absolute(path).map_err(|error| FlowError::file(path, error))
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn an_identity_is_found_after_any_comment_and_never_in_a_cut_file() {
        let mut random = SmallRng::seed_from_u64(4);
        for format in [LATTICE, XILINX].iter().cycle().take(400) {
            let comment: Vec<u8> =
                (0..random.random_range(0..200)).map(|_| random.random()).collect();
            let id: u32 = random.random();
            let parts = [format.preamble, [0xff; 4], format.check_identity, id.to_be_bytes()];
            let bytes = [comment, parts.concat()].concat();
            assert_eq!(identity(&bytes), Some(id));
            assert_eq!(identity(&bytes[..random.random_range(0..bytes.len())]), None);
        }
    }
}
