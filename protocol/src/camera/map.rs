//! The camera's address space: big-endian 32-bit words at byte addresses.

use std::ops::RangeInclusive;

use super::sensor::{self, LINES_PER_SECOND, TICKS_PER_SECOND};
use super::{
    Access, AutoMode, CLOCK_HZ, Capacity, Category, DEFAULT_BAUD, DisplayMode, FeatureInfo,
    IDENTITY, Kind, PixelFormat, ReferenceMode, Scale, Selector, Weights, gvsp,
};

const fn selector(name: &'static str, entries: &'static [&'static str]) -> Option<Selector> {
    Some(Selector { name, entries })
}

const ONE: Option<Selector> = None;
const EXPOSURES: Option<Selector> =
    selector("ExposureTimeSelector", &["Exposure0", "Exposure1", "Exposure2", "Exposure3"]);
const CHUNKS: Option<Selector> = selector("ChunkSelector", &["ExposureTime", "Statistics"]);
const COLOURS: Option<Selector> = selector("BalanceRatioSelector", &["Red", "Green", "Blue"]);
const FRAMES: Option<Selector> = selector(
    "PositionSelector",
    &["Before3", "Before2", "Before1", "Frame", "After1", "After2", "After3", "After4"],
);
const COEFFICIENTS: Option<Selector> = selector(
    "ColorTransformationValueSelector",
    &["Gain00", "Gain01", "Gain02", "Gain10", "Gain11", "Gain12", "Gain20", "Gain21", "Gain22"],
);

const MICROSECONDS: Kind = Kind::Real(Scale::Linear(TICKS_PER_SECOND as f64 / 1e6), "us");
const WAIT: Kind = Kind::Real(Scale::Linear(CLOCK_HZ as f64 / 1e6), "us");
const FRAME_RATE: Kind = Kind::Real(Scale::Reciprocal(LINES_PER_SECOND), "Hz");
const BAUD: Kind = Kind::Real(Scale::Reciprocal(CLOCK_HZ as f64), "Bd");
const GAIN: Kind = Kind::Real(Scale::Stops(512.0), "");
const LOSS: Kind = Kind::Real(Scale::Stops(-512.0), "");
const COEFFICIENT: Kind = Kind::Real(Scale::Linear(1024.0), "");
const CONTINUOUS: Kind = Kind::Enumeration(&[("Continuous", 0)]);

macro_rules! features {
    ($($category:ident { $($variant:ident $name:literal $address:literal $access:ident $kind:expr, $selector:ident $doc:literal;)* })*) => {
        /// A register of the camera, or an array of them. New ones come last, so an older camera
        /// has those up to some place in [`Self::ALL`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $($(#[doc = $doc] $variant,)*)*
        }

        impl Feature {
            /// Every feature, by address.
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            /// Its row of the map.
            pub const fn info(self) -> FeatureInfo {
                use Kind::*;
                match self {
                    $($(Self::$variant => FeatureInfo {
                        name: $name,
                        address: $address,
                        category: Category::$category,
                        access: Access::$access,
                        kind: $kind,
                        selector: $selector,
                        doc: $doc,
                    },)*)*
                }
            }
        }
    };
}

features! {
    Transport {
        GevVersion       "GevVersion"                  0x000 ReadOnly Integer, ONE "The GigE Vision version spoken: major in the high half, minor in the low.";
        DeviceMode       "GevDeviceMode"               0x004 ReadOnly Integer, ONE "Big-endian, with UTF-8 text.";
        MacHigh          "GevMACAddressHigh"           0x008 ReadOnly Integer, ONE "The first two bytes of the MAC address.";
        MacLow           "GevMACAddressLow"            0x00c ReadOnly Integer, ONE "The last four.";
        IpSupported      "GevSupportedIPConfiguration" 0x010 ReadOnly Integer, ONE "Only a fixed address.";
        IpConfiguration  "GevCurrentIPConfiguration"   0x014 ReadOnly Integer, ONE "A fixed address.";
        Ip               "GevCurrentIPAddress"         0x024 Immediate Address, ONE "The camera's address, until it is reset.";
        Subnet           "GevCurrentSubnetMask"        0x034 Immediate Address, ONE "Its subnet mask.";
    }
    Device {
        Vendor           "DeviceVendorName"            0x048 ReadOnly Text(32), ONE "Who made it.";
        Model            "DeviceModelName"             0x068 ReadOnly Text(32), ONE "What it is.";
        Version          "DeviceVersion"               0x088 ReadOnly Text(32), ONE "The release that generated it.";
        About            "DeviceManufacturerInfo"      0x0a8 ReadOnly Text(48), ONE "Its sensor.";
        SerialNumber     "DeviceSerialNumber"          0x0d8 ReadOnly Text(16), ONE "Its MAC address in hexadecimal.";
        UserName         "DeviceUserID"                0x0e8 Immediate Text(16), ONE "A name of your choice.";
    }
    Transport {
        XmlUrl           "GevFirstURL"                 0x200 ReadOnly Text(64), ONE "Where the GenICam XML is.";
        Interfaces       "GevNumberOfInterfaces"       0x600 ReadOnly Integer, ONE "Network interfaces.";
        StreamChannels   "GevStreamChannelCount"       0x904 ReadOnly Integer, ONE "Stream channels.";
        Capabilities     "GevSupportedOptions"         0x934 ReadOnly Integer, ONE "Several registers in a command, WRITEMEM, a serial number and a user name. No resending.";
        Heartbeat        "GevHeartbeatTimeout"         0x938 Immediate Integer, ONE "Milliseconds without a command from the controlling host after which control lapses.";
        TickRate         "GevTimestampTickFrequency"   0x940 ReadOnly Integer, ONE "Timestamp ticks in a second.";
        TimestampControl "GevTimestampControl"         0x944 Immediate Integer, ONE "Bit 1 latches the timestamp, and then bit 0 zeroes it. It reads 0.";
        TimestampHigh    "GevTimestampValueHigh"       0x948 ReadOnly Integer, ONE "The latched timestamp's high word.";
        TimestampLow     "GevTimestampValueLow"        0x94c ReadOnly Integer, ONE "Its low word.";
        Privilege        "GevCCP"                      0xa00 Immediate Integer, ONE "Write 2 to take control, 1 to shut readers out too, and 0 to give it up, which stops the stream and clears SettingsHold and ShiftWait.";
        StreamPort       "GevSCPHostPort"              0xd00 Immediate Integer, ONE "The UDP port that the stream goes to; 0 for none.";
        PacketSize       "GevSCPSPacketSize"           0xd04 Immediate Integer, ONE "Bytes in a stream packet, with its IP, UDP and GVSP headers.";
        PacketGap        "GevSCPD"                     0xd08 Immediate Integer, ONE "Timestamp ticks to wait after each stream packet.";
        StreamHost       "GevSCDA"                     0xd18 Immediate Address, ONE "The address that the stream goes to.";
        StreamSourcePort "GevSCSP"                     0xd1c ReadOnly Integer, ONE "The UDP port that it comes from.";
    }
    Device {
        Identity         "DeviceIdentity"              0x1_0000 ReadOnly Integer, ONE "The letters HDC, then the version of this map.";
        WidthMax         "WidthMax"                    0x1_0004 ReadOnly Integer, ONE "The widest picture.";
        HeightMax        "HeightMax"                   0x1_0008 ReadOnly Integer, ONE "The tallest picture.";
        CountMax         "ExposureCountMax"            0x1_000c ReadOnly Integer, ONE "The most exposures.";
        SensorPresent    "SensorPresent"               0x1_0010 ReadOnly Boolean, ONE "The sensor answered, and was set up.";
        Uptime           "DeviceUptimeMilliseconds"    0x1_0014 ReadOnly Integer, ONE "Milliseconds of the camera's own clock since reset.";
        Baud             "DeviceSerialPortBaudRate"    0x1_0018 Immediate BAUD, ONE "The UART's rate. A change by UART is answered at the old one.";
        TestScene        "TestSceneActive"             0x1_001c ReadOnly Boolean, ONE "No sensor has answered since the reset, and a board films its test scene instead.";
    }
    Acquisition {
        AcquisitionMode  "AcquisitionMode"             0x1_0100 Immediate CONTINUOUS, ONE "Frames follow one another until stopped.";
        Start            "AcquisitionStart"            0x1_0104 Immediate Command, ONE "Streams from the next frame on.";
        Stop             "AcquisitionStop"             0x1_0108 Immediate Command, ONE "Stops the stream at once.";
        Streaming        "AcquisitionActive"           0x1_010c ReadOnly Boolean, ONE "The stream is started.";
        Hold             "SettingsHold"                0x1_0110 Immediate Boolean, ONE "Keeps the settings in use, so that a group of writes acts together when it is cleared.";
        PayloadSize      "PayloadSize"                 0x1_0114 ReadOnly Integer, ONE "Bytes in a frame with its chunks, for the settings as written.";
        TimeUsed         "ExposureTimeUsed"            0x1_0120 ReadOnly MICROSECONDS, EXPOSURES "The latest HDR frame's times by the sensor's own headers, shortest first; 0 past the count.";
        Auto             "ExposureAuto"                0x1_0130 Immediate Enumeration(AutoMode::CHOICES), ONE "Whether the camera sets ExposureTime itself. Writing a time turns it off.";
        HistogramWanted  "RadianceHistogramWanted"     0x1_0134 Immediate Boolean, ONE "Write 1 for the next HDR frame's histogram. It reads 0 once that can be read.";
    }
    Merge {
        ShiftWait        "ShiftWait"                   0x1_0138 Immediate WAIT, ONE "If not 0, a trial goes before each streamed frame, and the merge waits this long at most for PositionFrame to name it.";
        PositionX        "PositionX"                   0x1_0140 Immediate Integer, FRAMES "How far right the content lies in the sensor frames around PositionFrame.";
        PositionY        "PositionY"                   0x1_0160 Immediate Integer, FRAMES "Likewise down.";
        PositionFrame    "PositionFrame"               0x1_0180 Immediate Integer, ONE "A sensor frame's number. In merges up to four frames later, positions less the reference's take the place of ShiftX and ShiftY.";
    }
    Acquisition {
        FrameRate        "AcquisitionFrameRate"        0x1_0200 Grouped FRAME_RATE, ONE "Sensor frames in a second, at most. A longer exposure or readout stretches its frame.";
        Count            "ExposureCount"               0x1_0204 Grouped Integer, ONE "Exposures in the sequence.";
        Time             "ExposureTime"                0x1_0208 Grouped MICROSECONDS, EXPOSURES "Each exposure's time.";
    }
    Image {
        Width            "Width"                       0x1_0218 Grouped Integer, ONE "Pixels in a line.";
        Height           "Height"                      0x1_021c Grouped Integer, ONE "Lines in a frame.";
        OffsetX          "OffsetX"                     0x1_0220 Grouped Integer, ONE "The sensor's first column. The window stops at the sensor's edge.";
        OffsetY          "OffsetY"                     0x1_0224 Grouped Integer, ONE "Its first line.";
        Format           "PixelFormat"                 0x1_0228 Grouped Enumeration(PixelFormat::CHOICES), ONE "What the stream carries.";
        ChunkMode        "ChunkModeActive"             0x1_022c Grouped Boolean, ONE "Sends the enabled chunks with each frame.";
        ChunkEnable      "ChunkEnable"                 0x1_0230 Grouped Boolean, CHUNKS "Which chunks those are.";
        Display          "DisplayMode"                 0x1_0238 Grouped Enumeration(DisplayMode::CHOICES), ONE "What the monitor shows.";
    }
    Merge {
        Deghost          "Deghost"                     0x1_023c Grouped Enumeration(Weights::CHOICES), ONE "The weights.";
        Reference        "Reference"                   0x1_0240 Grouped Enumeration(ReferenceMode::CHOICES), ONE "The exposure whose moment the result shows.";
        Black            "BlackCode"                   0x1_0244 Grouped Integer, ONE "The code subtracted from every sample.";
        White            "WhiteCode"                   0x1_0248 Grouped Integer, ONE "The code at which the sensor clips.";
        ShiftX           "ShiftX"                      0x1_024c Grouped Integer, EXPOSURES "Pixels by which each exposure's content has moved right. It is read shifted back.";
        ShiftY           "ShiftY"                      0x1_025c Grouped Integer, EXPOSURES "Likewise down.";
        Low              "ThresholdLow"                0x1_026c Grouped Integer, EXPOSURES "Samples less than this above black count as black in the row and column statistics.";
        High             "ThresholdHigh"               0x1_027c Grouped Integer, EXPOSURES "Samples more than this above black count as white.";
    }
    Tone {
        Gain             "BalanceRatio"                0x1_028c Grouped GAIN, COLOURS "White balance. Leave the least gain at 1.";
        Key              "ToneKey"                     0x1_0298 Grouped LOSS, ONE "How bright the average is shown.";
        WhitePoint       "ToneWhitePoint"              0x1_029c Grouped GAIN, ONE "The scaled luminance shown as pure white.";
        AverageMin       "ToneAverageMin"              0x1_02a0 Grouped Integer, ONE "The least log-average that tone mapping follows.";
        AverageMax       "ToneAverageMax"              0x1_02a4 Grouped Integer, ONE "The greatest. Set both alike to fix the tone scale.";
        Matrix           "ColorTransformationValue"    0x1_02a8 Grouped COEFFICIENT, COEFFICIENTS "From the sensor's colours to sRGB's, by rows.";
        Smoothing        "ToneSmoothing"               0x1_02cc Grouped Integer, ONE "With each frame the tone scale goes one part in 2 to this power of the way to the scene's.";
    }
    Image {
        WindowTop        "ExposureWindowTop"           0x1_02d0 Grouped Integer, EXPOSURES "The first row of the picture that each exposure reads. The window stops at the picture's edge.";
        WindowHeight     "ExposureWindowHeight"        0x1_02e0 Grouped Integer, EXPOSURES "How many it reads, from 16; 0 for all. If no exposure has all, the last gets them.";
    }
    Counters {
        SensorFrames     "SensorFrames"                0x1_0400 ReadOnly Integer, ONE "Frames that the sensor began.";
        SensorDamaged    "SensorFramesDamaged"         0x1_0404 ReadOnly Integer, ONE "Those dropped because they were cut short, had a wrong line, or the sensor flagged them as spoiled.";
        SensorDropped    "SensorFramesDropped"         0x1_0408 ReadOnly Integer, ONE "Those dropped because the frame store had no free slot.";
        MemoryOverflows  "MemoryOverflows"             0x1_040c ReadOnly Integer, ONE "Those dropped because memory fell behind.";
        CaptureOverflows "CaptureOverflows"            0x1_0410 ReadOnly Integer, ONE "Times that samples came faster than the camera's clock.";
        SensorRestarts   "SensorRestarts"              0x1_0414 ReadOnly Integer, ONE "Times that the sensor fell silent and was reset.";
        FramesMerged     "FramesMerged"                0x1_0418 ReadOnly Integer, ONE "HDR frames made.";
        FramesSkipped    "FramesSkipped"               0x1_041c ReadOnly Integer, ONE "Sensor frames that gave no HDR frame of their own, as when the link is slower than the sensor.";
        FramesSent       "FramesSent"                  0x1_0420 ReadOnly Integer, ONE "Frames streamed whole.";
        PacketsDamaged   "PacketsDamaged"              0x1_0424 ReadOnly Integer, ONE "Ethernet packets dropped for a wrong checksum or length.";
        PacketsLost      "PacketsLost"                 0x1_0428 ReadOnly Integer, ONE "Those dropped because they came faster than they could be read.";
        SerialErrors     "SerialErrors"                0x1_042c ReadOnly Integer, ONE "Damaged or lost bytes, and damaged packets, on the UART.";
        CommandsRefused  "CommandsRefused"             0x1_0430 ReadOnly Integer, ONE "Commands answered with an error.";
        ControlLapses    "ControlLapses"               0x1_0434 ReadOnly Integer, ONE "Times that the controlling host fell silent.";
        DisplayUnderflows "DisplayUnderflows"          0x1_0438 ReadOnly Integer, ONE "Frames for which the monitor's pixels came late.";
        SensorTimeErrors "SensorTimeErrors"            0x1_043c ReadOnly Integer, ONE "Frames whose exposure, the sensor says, may be up to 1.5 us from the time in their header. They are merged all the same.";
    }
    Device {
        SensorSignature  "SensorSignature"             0x1_0500 ReadOnly Integer, ONE "What the sensor's registers 0x04 and 0x06 read when it was last looked for, in the high and the low half.";
    }
}

// Overlapping features stop the build.
const _: () = {
    let mut i = 1;
    while i < Feature::ALL.len() {
        let before = Feature::ALL[i - 1];
        assert!(before.address(before.words()) <= Feature::ALL[i].address(0));
        i += 1;
    }
};

impl Feature {
    /// The least and greatest [`number`](Self::number) that a camera of `capacity` takes.
    pub fn limits(self, capacity: Capacity) -> RangeInclusive<i64> {
        let side = |most: usize| sensor::LEAST_SIDE as i64..=most as i64;
        match self {
            Self::Heartbeat => 500..=600_000,
            Self::TimestampControl | Self::Privilege => 0..=3,
            Self::StreamPort | Self::PacketGap => 0..=0xffff,
            Self::PacketSize => 220..=gvsp::LARGEST_PACKET as i64,
            Self::Baud => 16..=(CLOCK_HZ / 9600 + 1).into(),
            Self::FrameRate => 32..=0xfffe,
            Self::Count => 1..=capacity.exposures as i64,
            Self::Time => sensor::SHORTEST_TICKS.into()..=sensor::LONGEST_TICKS.into(),
            Self::Width => side(capacity.width),
            Self::Height => side(capacity.height),
            Self::OffsetX => 0..=(sensor::WIDTH - sensor::LEAST_SIDE) as i64,
            Self::OffsetY => 0..=(sensor::HEIGHT - sensor::LEAST_SIDE) as i64,
            Self::Black | Self::White | Self::Low | Self::High => 0..=(1 << sensor::BITS) - 1,
            Self::ShiftX | Self::ShiftY => -255..=255,
            Self::PositionX | Self::PositionY => -127..=127,
            Self::ShiftWait => 0..=CLOCK_HZ.into(),
            Self::Smoothing => 0..=6,
            Self::WindowTop | Self::WindowHeight => 0..=capacity.height as i64,
            Self::Gain | Self::Key | Self::WhitePoint => 0..=8191,
            Self::AverageMin | Self::AverageMax => 0..=16383,
            Self::Matrix => -8192..=8191,
            _ => self.limits_of_kind(),
        }
    }

    /// Its words are multiples of this power of two.
    pub fn step(self) -> u32 {
        match self {
            Self::PacketSize => 4,
            Self::Width | Self::Height | Self::OffsetX | Self::OffsetY => 2,
            Self::WindowTop | Self::WindowHeight => 2,
            _ => 1,
        }
    }

    /// The bits of a write that count. The others are GigE Vision's flags, which are ignored.
    pub fn kept_bits(self) -> u32 {
        match self {
            Self::StreamPort | Self::PacketSize | Self::Privilege => 0xffff,
            _ => u32::MAX,
        }
    }

    /// Word `element` after a reset. Addresses and text come from elsewhere, and are 0 here.
    pub fn power_up(self, element: usize, capacity: Capacity) -> u32 {
        let centred = |all: usize, used: usize| ((all - used) / 4 * 2) as u32;
        match self {
            Self::GevVersion => 0x0001_0002,
            Self::DeviceMode => 0x8000_0001,
            Self::IpSupported | Self::IpConfiguration => 1,
            Self::Interfaces | Self::StreamChannels | Self::ChunkEnable => 1,
            Self::Capabilities => 0xc000_0003,
            Self::Heartbeat => 3000,
            Self::TickRate => CLOCK_HZ,
            Self::PacketSize => gvsp::LARGEST_PACKET as u32,
            Self::StreamSourcePort => gvsp::SOURCE_PORT.into(),
            Self::Identity => IDENTITY,
            Self::WidthMax | Self::Width => capacity.width as u32,
            Self::HeightMax | Self::Height => capacity.height as u32,
            Self::CountMax | Self::Count => capacity.exposures as u32,
            Self::OffsetX => centred(sensor::WIDTH, capacity.width),
            Self::OffsetY => centred(sensor::HEIGHT, capacity.height),
            Self::Baud => (CLOCK_HZ + DEFAULT_BAUD / 2) / DEFAULT_BAUD,
            Self::FrameRate => (LINES_PER_SECOND / 60.0) as u32,
            // Three stops apart, up to 1/64 s. Sets past the capacity repeat the longest.
            Self::Time => {
                (TICKS_PER_SECOND / 64) >> (3 * (capacity.exposures - 1).saturating_sub(element))
            }
            Self::Auto => AutoMode::Continuous as u32,
            // Too far back for any frame to follow the positions.
            Self::PositionFrame => 8_u32.wrapping_neg(),
            Self::Smoothing => 2,
            Self::Format => PixelFormat::Bayer8 as u32,
            Self::Display => DisplayMode::Video as u32,
            Self::Deghost => Weights::Adaptive as u32,
            Self::Reference => ReferenceMode::Middle as u32,
            Self::White => (1 << sensor::BITS) - 1,
            Self::Low | Self::High => (1 << (sensor::BITS - 1)) - 1,
            Self::Key => (-512.0 * 0.18_f64.log2()).round() as u32,
            Self::WhitePoint => 512 * 5,
            Self::AverageMax => 16383,
            Self::Matrix if element.is_multiple_of(4) => 1024,
            _ => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_accepts_its_own_power_up_value() {
        for (exposures, width, height) in [(2, 16, 16), (3, 1280, 1024), (4, 642, 480)] {
            let capacity = Capacity { exposures, width, height };
            let is_setting = |feature: &&Feature| {
                feature.info().access != Access::ReadOnly && feature.info().kind != Kind::Command
            };
            for &feature in Feature::ALL.iter().filter(is_setting) {
                for element in 0..feature.words() {
                    let word = feature.power_up(element, capacity);
                    assert_eq!(feature.accept(word, capacity), Some(word), "{feature:?}");
                    assert_eq!(Feature::at(feature.address(element)), Some((feature, element)));
                }
            }
        }
    }
}
