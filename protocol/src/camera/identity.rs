//! What tells one camera from another, and so every word after a reset.

use std::net::Ipv4Addr;

use super::gvcp::to_words;
use super::{Capacity, Feature, Kind, XML_ADDRESS, description};

/// A camera's capacity and addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    /// Its limits.
    pub capacity: Capacity,
    /// Its MAC address.
    pub mac: [u8; 6],
    /// Its address after a reset.
    pub ip: Ipv4Addr,
    /// Its subnet mask after a reset.
    pub subnet: Ipv4Addr,
}

impl Default for Identity {
    /// A locally administered MAC address, on a private network.
    fn default() -> Self {
        Self {
            capacity: Capacity::default(),
            mac: [0x02, b'H', b'D', b'R', 0, 1],
            ip: Ipv4Addr::new(192, 168, 77, 2),
            subnet: Ipv4Addr::new(255, 255, 255, 0),
        }
    }
}

impl Identity {
    /// The words of `feature` after a reset.
    pub fn power_up(&self, feature: Feature) -> Vec<u32> {
        let [a, b, low @ ..] = self.mac;
        match (feature, feature.info().kind) {
            (Feature::MacHigh, _) => vec![u32::from_be_bytes([0, 0, a, b])],
            (Feature::MacLow, _) => vec![u32::from_be_bytes(low)],
            (Feature::Ip, _) => vec![self.ip.into()],
            (Feature::Subnet, _) => vec![self.subnet.into()],
            (_, Kind::Text(length)) => {
                let mut bytes = self.text(feature).into_bytes();
                bytes.resize(length, 0);
                to_words(&bytes)
            }
            _ => (0..feature.words()).map(|i| feature.power_up(i, self.capacity)).collect(),
        }
    }

    fn text(&self, feature: Feature) -> String {
        match feature {
            Feature::Vendor => "hdrcam".into(),
            Feature::Model => "HDR camera".into(),
            Feature::Version => env!("CARGO_PKG_VERSION").into(),
            Feature::About => "e2v EV76C560".into(),
            Feature::SerialNumber => self.mac.map(|byte| format!("{byte:02x}")).concat(),
            Feature::XmlUrl => {
                let length = description::zipped_xml(self.capacity).len();
                format!("Local:hdrcam.zip;{XML_ADDRESS:x};{length:x}")
            }
            _ => String::new(),
        }
    }
}
