//! The IT6613 HDMI transmitter.

use crate::boards::i2c::SetUp;

/// As a DVI source of RGB, with a pixel clock above 80 MHz.
pub const IT6613: SetUp = SetUp {
    address: 0x4c,
    groups: &[
        // The first bank, and a reset.
        &[(0x0f, 0x00), (0x04, 0x3d)],
        // DVI; the video path out of reset; the analogue part's range, while it is held.
        &[
            (0x04, 0x00),
            (0xc0, 0x00),
            (0x04, 0x15),
            (0x61, 0x10),
            (0x62, 0x88),
            (0x63, 0x10),
            (0x64, 0x84),
        ],
        // The analogue part on, and the picture unmuted.
        &[(0x61, 0x00), (0xc1, 0x00)],
    ],
};
