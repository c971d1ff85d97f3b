//! Where a camera is.

use std::fmt::{self, Display};
use std::net::{Ipv4Addr, SocketAddrV4};
use std::str::FromStr;

use hdrcam_protocol::camera::{DEFAULT_BAUD, gvcp};

use crate::LinkError;

/// A camera's link, written `udp:ADDRESS[:PORT]` or `serial:PATH[@BAUD]`.
///
/// The prefix may be left out of an IPv4 address, `localhost`, a path with a slash, and `COM3`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CameraAddress {
    /// Ethernet, which also carries the stream.
    Udp(SocketAddrV4),
    /// The UART, which carries only control.
    Serial {
        /// The serial device.
        path: String,
        /// Its rate.
        baud: u32,
    },
}

impl CameraAddress {
    /// Where a virtual camera listens unless told otherwise.
    pub const LOOPBACK: Self = Self::Udp(SocketAddrV4::new(Ipv4Addr::LOCALHOST, gvcp::PORT));
}

impl FromStr for CameraAddress {
    type Err = LinkError;

    fn from_str(text: &str) -> Result<Self, LinkError> {
        let text = text.trim();
        let is_com_port = text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("com"));
        let parsed = match text.split_once(':') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("udp") => udp(rest),
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("serial") => serial(rest),
            _ if is_com_port || text.contains('/') && !text.contains("://") => serial(text),
            _ => udp(text),
        };
        parsed.map_err(|cause| LinkError::Address { text: text.into(), cause })
    }
}

fn udp(text: &str) -> Result<CameraAddress, &'static str> {
    let text = text.strip_prefix("//").unwrap_or(text);
    let (host, port) = text.split_once(':').map_or((text, None), |(h, p)| (h, Some(p)));
    let ip = match host {
        "localhost" | "0.0.0.0" => Ipv4Addr::LOCALHOST,
        _ => host.parse().map_err(|_| "it holds no IPv4 address and no path")?,
    };
    if ip.is_broadcast() || ip.is_multicast() {
        return Err("it names a group of hosts, not one camera");
    }
    let port = port.map_or(Some(gvcp::PORT), |port| port.parse().ok()).filter(|&port| port != 0);
    Ok(CameraAddress::Udp(SocketAddrV4::new(ip, port.ok_or("a port is from 1 to 65535")?)))
}

fn serial(text: &str) -> Result<CameraAddress, &'static str> {
    let (path, baud) = match text.rsplit_once('@') {
        Some((path, baud)) => (path, baud.parse().ok().filter(|&baud| baud > 0)),
        None => (text, Some(DEFAULT_BAUD)),
    };
    if path.is_empty() || path.contains(char::is_control) {
        return Err("it names no device");
    }
    let baud = baud.ok_or("what follows @ is not a baud rate")?;
    Ok(CameraAddress::Serial { path: path.into(), baud })
}

impl Display for CameraAddress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Udp(socket) if socket.port() == gvcp::PORT => write!(f, "udp:{}", socket.ip()),
            Self::Udp(socket) => write!(f, "udp:{socket}"),
            Self::Serial { path, baud: DEFAULT_BAUD } if !path.contains('@') => {
                write!(f, "serial:{path}")
            }
            Self::Serial { path, baud } => write!(f, "serial:{path}@{baud}"),
        }
    }
}
