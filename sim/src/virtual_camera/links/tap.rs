//! A TAP device: the far end of the camera's Ethernet cable.

use std::io;
use std::net::Ipv4Addr;

use super::Arrival;
use crate::virtual_camera::CameraError;
use crate::virtual_camera::crew::PATIENCE;
use system::Device;

/// The most bytes in the name of a network device.
const LONGEST_NAME: usize = 15;

pub struct Tap(Device);

impl Tap {
    pub fn open(name: &str, camera: Ipv4Addr, subnet: Ipv4Addr) -> Result<Self, CameraError> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        if !(1..=LONGEST_NAME).contains(&name.len()) || !name.chars().all(is_plain) {
            return Err(CameraError::TapName(name.into()));
        }
        let [a, b, c, last] = camera.octets();
        if camera.is_loopback() || a == 0 || last == 0 || last == 255 {
            return Err(CameraError::Address(camera));
        }
        let host = Ipv4Addr::new(a, b, c, if last == 1 { 2 } else { 1 });
        let device = system::open(name, host, subnet);
        device.map(Self).map_err(|source| CameraError::Tap { name: name.into(), source })
    }

    pub fn receive(&self, buffer: &mut [u8]) -> io::Result<Arrival> {
        let length = self.0.recv_timeout(buffer, PATIENCE)?;
        Ok(Arrival::Frame(buffer[..length].into()))
    }

    pub fn send(&self, frame: &[u8]) {
        self.0.send(frame).ok();
    }
}

#[cfg(target_os = "linux")]
mod system {
    pub use tun::Device;

    use super::*;

    pub fn open(name: &str, host: Ipv4Addr, subnet: Ipv4Addr) -> io::Result<Device> {
        // Unlike /sys, this follows the network namespace.
        let devices = std::fs::read_to_string("/proc/net/dev").unwrap_or_default();
        let exists = devices.lines().any(|line| line.trim().split(':').next() == Some(name));
        let mut configuration = tun::Configuration::default();
        configuration.tun_name(name).layer(tun::Layer::L2);
        if !exists {
            configuration.address(host).netmask(subnet).up();
        }
        Ok(tun::create(&configuration)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::*;

    pub enum Device {}

    impl Device {
        pub fn recv_timeout(&self, _: &mut [u8], _: std::time::Duration) -> io::Result<usize> {
            match *self {}
        }

        pub fn send(&self, _: &[u8]) -> io::Result<usize> {
            match *self {}
        }
    }

    pub fn open(_: &str, _: Ipv4Addr, _: Ipv4Addr) -> io::Result<Device> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "only Linux has them"))
    }
}
