//! A pseudo-terminal: the far end of the camera's UART.

use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags, fcntl_setfl};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, ioctl_tiocnxcl, tcgetattr, tcsetattr};

use super::Arrival;
use crate::virtual_camera::crew::PATIENCE;

/// About what a UART's buffer holds, so that a flood waits in the terminal.
const MOUTHFUL: usize = 256;

pub struct Terminal {
    near: OwnedFd,
    /// Held open, so that the line does not hang up between hosts.
    far: OwnedFd,
    path: PathBuf,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        let near = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        fcntl_setfd(&near, FdFlags::CLOEXEC)?;
        fcntl_setfl(&near, OFlags::NONBLOCK)?;
        grantpt(&near)?;
        unlockpt(&near)?;
        let path = PathBuf::from(&*ptsname(&near, Vec::new())?.to_string_lossy());
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let far = rustix::fs::open(&path, flags, Mode::empty())?;
        let mut settings = tcgetattr(&far)?;
        settings.make_raw();
        tcsetattr(&far, OptionalActions::Now, &settings)?;
        Ok(Self { near, far, path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn receive(&self, buffer: &mut [u8]) -> io::Result<Arrival> {
        let patience = Timespec { tv_sec: 0, tv_nsec: PATIENCE.subsec_nanos().into() };
        if poll(&mut [PollFd::new(&self.near, PollFlags::IN)], Some(&patience))? == 0 {
            // A real port loses a killed host's claim on its last close, which never comes here.
            ioctl_tiocnxcl(&self.far).ok();
            return Err(ErrorKind::TimedOut.into());
        }
        let length = rustix::io::read(&self.near, &mut buffer[..MOUTHFUL])?;
        Ok(Arrival::Serial(buffer[..length].into()))
    }

    pub fn send(&self, bytes: &[u8]) {
        rustix::io::write(&self.near, bytes).ok();
    }
}
