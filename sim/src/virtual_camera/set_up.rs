//! The writes that fit a camera just out of reset to its options, whichever engine runs it.

use hdrcam_protocol::camera::gvcp::{Packet, code};
use hdrcam_protocol::camera::{Capacity, Feature, privilege};

use super::{CameraError, Options};

/// One command, which takes control and gives it up again.
pub(super) fn writes(options: &Options) -> Result<Packet, CameraError> {
    let (width, height) = options.size;
    let side = |feature: Feature, side: usize| {
        let word = u32::try_from(side).ok();
        let accepted = word.and_then(|word| feature.accept(word, Capacity::default()));
        accepted.map(|word| (feature, word)).ok_or(CameraError::Size(width, height))
    };
    let sides = [side(Feature::Width, width)?, side(Feature::Height, height)?];
    let window = Capacity { width, height, ..Capacity::default() };
    let centred = [Feature::OffsetX, Feature::OffsetY].map(|f| (f, f.power_up(0, window)));
    let (ip, subnet) = options.network.camera_address();
    if ip.is_multicast() || ip.is_broadcast() {
        return Err(CameraError::Address(ip));
    }

    let mut writes = vec![(Feature::Privilege, privilege::CONTROL), (Feature::Hold, 1)];
    writes.extend(sides.into_iter().chain(centred));
    writes.extend([(Feature::Baud, *Feature::Baud.limits(window).start() as u32)]);
    writes.extend([(Feature::Subnet, subnet.into()), (Feature::Ip, ip.into())]);
    // Giving up control also ends the hold.
    writes.push((Feature::Privilege, 0));
    let body: Vec<_> = writes.iter().flat_map(|&(f, word)| [f.address(0), word]).collect();
    Ok(Packet::command(code::WRITE_REGISTERS, 1, &body))
}

/// Checks the camera's `answer` to [`writes`].
pub(super) fn check(answer: Option<Vec<u8>>) -> Result<(), CameraError> {
    match answer.as_deref().and_then(Packet::decode) {
        Some(answer) if answer.kind == 0 => Ok(()),
        Some(_) => Err(CameraError::SetUp("refused a setting")),
        None => Err(CameraError::SetUp("did not answer")),
    }
}
