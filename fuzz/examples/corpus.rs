//! Writes each target's samples into a folder of its name, under the folder that is given.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::args_os().nth(1).ok_or(io::Error::other("give a folder"))?);
    for (name, _) in hdrcam_fuzz::TARGETS {
        fs::create_dir_all(root.join(name))?;
        for (i, sample) in hdrcam_fuzz::samples(name).iter().enumerate() {
            fs::write(root.join(name).join(format!("sample_{i}")), sample)?;
        }
    }
    Ok(())
}
