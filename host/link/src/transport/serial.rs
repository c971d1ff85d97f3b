//! Control packets on a serial port.

use std::collections::VecDeque;
use std::time::Duration;
use std::{fs, io};

use hdrcam_protocol::camera::serial::{Decoder, encode};
use hdrcam_protocol::camera::{CLOCK_HZ, Feature};
use serialport::{ClearBuffer, SerialPort};

use super::{Transport, is_nothing_yet};
use crate::{CameraAddress, LinkError};

const LEAST_WAIT: Duration = Duration::from_secs(1);

pub(super) struct Serial {
    port: Box<dyn SerialPort>,
    decoder: Decoder,
    packets: VecDeque<Vec<u8>>,
}

impl Serial {
    pub(super) fn open(path: &str, baud: u32) -> Result<Self, LinkError> {
        // Elsewhere a port's name is no file.
        if cfg!(unix) && fs::metadata(path).is_ok_and(|found| found.is_file() || found.is_dir()) {
            return Err(LinkError::NotASerialPort(path.into()));
        }
        let port = open_locked(path, baud).map_err(|error| explain(error, path, baud))?;
        // What is left in it would only be skipped.
        port.clear(ClearBuffer::Input).ok();
        Ok(Self { port, decoder: Decoder::default(), packets: VecDeque::new() })
    }
}

/// On Windows `serialport` says `NoDevice` of a port that is missing and of one that is taken, and
/// its text is in the user's language. So the system is asked again.
fn explain(error: serialport::Error, path: &str, baud: u32) -> LinkError {
    let address = CameraAddress::Serial { path: path.into(), baud };
    match error.kind {
        _ if is_missing(path) => LinkError::NoSerialDevice(path.into()),
        serialport::ErrorKind::NoDevice => LinkError::Busy(address),
        serialport::ErrorKind::Unknown => LinkError::NotASerialPort(path.into()),
        _ => LinkError::Io { address, cause: error.into() },
    }
}

fn is_missing(path: &str) -> bool {
    let found = if cfg!(windows) {
        let devices = if path.starts_with('\\') { "" } else { r"\\.\" };
        fs::File::open(format!("{devices}{path}")).map(drop)
    } else {
        fs::metadata(path).map(drop)
    };
    found.is_err_and(|cause| cause.kind() == io::ErrorKind::NotFound)
}

/// `serialport` both locks the device and marks the terminal as exclusive. On a pseudo-terminal
/// the mark outlives this process and would shut out the next, so only the lock is kept.
fn open_locked(path: &str, baud: u32) -> serialport::Result<Box<dyn SerialPort>> {
    #[cfg(unix)]
    let terminal = {
        use rustix::fs::{Mode, OFlags, open};
        open(path, OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK, Mode::empty())
    };
    let port = serialport::new(path, baud).open();
    #[cfg(unix)]
    terminal.and_then(rustix::termios::ioctl_tiocnxcl).ok();
    port
}

impl Transport for Serial {
    fn send(&mut self, packet: &[u8], _is_repeat: bool) -> io::Result<()> {
        self.port.set_timeout(LEAST_WAIT)?;
        match self.port.write_all(&encode(packet)) {
            // Nobody drains the line, which is as good as no answer.
            Err(error) if is_nothing_yet(&error) => Ok(()),
            sent => sent,
        }
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<Vec<u8>>> {
        if self.packets.is_empty() {
            let mut bytes = [0; 1024];
            self.port.set_timeout(timeout)?;
            let length = match self.port.read(&mut bytes) {
                Ok(0) => return Err(io::ErrorKind::BrokenPipe.into()),
                Err(error) if is_nothing_yet(&error) => 0,
                read => read?,
            };
            let ended = bytes[..length].iter().filter_map(|&byte| self.decoder.push(byte));
            self.packets.extend(ended.flatten());
        }
        Ok(self.packets.pop_front())
    }

    /// A repeat would only queue behind what a slow line is still carrying.
    fn wait(&self, expected: Duration) -> Duration {
        LEAST_WAIT.max(2 * expected)
    }

    /// Short packets keep a slow line from outlasting the heartbeat.
    fn most_words(&self) -> usize {
        32
    }

    fn has_written(&mut self, feature: Feature, word: u32) -> io::Result<()> {
        if feature == Feature::Baud {
            self.port.set_baud_rate(CLOCK_HZ / word)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_port_is_not_busy_though_windows_gives_one_error_for_both() {
        let explained =
            |path| explain(serialport::Error::new(serialport::ErrorKind::NoDevice, ""), path, 9600);
        assert!(matches!(explained("COM250"), LinkError::NoSerialDevice(_)));
        assert!(matches!(
            explained(if cfg!(windows) { "NUL" } else { "/dev/null" }),
            LinkError::Busy(_)
        ));
    }
}
