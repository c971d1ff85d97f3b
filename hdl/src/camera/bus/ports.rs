//! The numbers of the processor's ports, for its program and for the blocks behind them.

/// What the processor can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Clocks, which wrap round.
    Clock,
    // These six count events, and wrap round.
    SkippedMilliseconds,
    CaptureOverflows,
    PacketsDamaged,
    PacketsLost,
    SerialErrors,
    DisplayUnderflows,
    SensorMiso,
    /// The oldest note from the capture, or 0.
    Note,
    ReaderBusy,
    SerialiserBusy,
    /// The bytes of the oldest packet with its checksum, or 0.
    PacketLength,
    ControlBusy,
    /// The stream's bytes that wait for a packet.
    StreamBacklog,
    /// They are too few for one, and none is being sent.
    StreamIdle,
    StreamRoom,
    /// The oldest byte received with bit 8 set, or 0.
    SerialByte,
    /// All has been sent.
    SerialQuiet,
    MonitorAttached,
    SceneBusy,
    /// The first word of the beat of the statistics that was asked for.
    BeatWord,
}

/// What the processor can write. Each is 0 after a reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Status,
    SensorRun,
    SensorSelect,
    SensorClock,
    SensorMosi,
    /// Any write ends the frame that is being captured.
    AbortCapture,
    /// Any write drops the oldest note.
    NoteRead,
    /// Where the next sensor frame goes.
    OfferedBurst,
    /// The name of that place. Writing it makes the offer.
    OfferedSlot,
    Width,
    /// Writing it starts the reader.
    Height,
    /// The stream that the serialiser takes.
    Source,
    /// The first of each beat's bytes.
    FirstByte,
    BeatBytes,
    /// They go into the stream, and not to waste.
    KeepBytes,
    /// They go to the monitor too.
    ShowPixels,
    /// Writing it starts the serialiser.
    Lines,
    /// A byte for the stream.
    StreamByte,
    /// While this is 0, the stream is thrown away and its packets are numbered from 0.
    StreamOpen,
    /// The bytes that each stream packet takes.
    StreamLength,
    /// The clocks after each packet.
    PacketGap,
    /// Writing it sends the control packet.
    ControlLength,
    /// Any write drops the oldest packet.
    PacketRead,
    /// The clocks in a bit.
    SerialDivisor,
    /// A byte to send.
    SerialByte,
    /// Any write drops the oldest byte.
    SerialRead,
    DisplayMode,
    /// The test scene takes the sensor's place.
    SceneShown,
    /// The next byte of its header.
    SceneHeader,
    SceneFrame,
    SceneTime,
    SceneWidth,
    /// Writing it ends the header, and starts the picture.
    SceneHeight,
    /// Which of the statistics' last beats to read.
    Beat,
}

/// What it can write for each lane of the frame store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LaneOutput {
    Used,
    /// The frame's place, by name.
    Slot,
    // These three say where the lane's first pixel is.
    Burst,
    Word,
    Phase,
    // These are spans for `Coverage`: of the samples, then of the merged pixels.
    Columns,
    Rows,
    WindowColumns,
    WindowRows,
}

/// The number of an [`Output`] or a [`LaneOutput`].
#[derive(Clone, Copy, Debug)]
pub struct OutputPort(pub u32);

impl Input {
    pub const BITS: usize = 5;
}

impl OutputPort {
    pub const BITS: usize = 7;
}

impl LaneOutput {
    pub fn of(self, lane: usize) -> OutputPort {
        OutputPort(64 + 16 * lane as u32 + self as u32)
    }
}

impl From<Output> for OutputPort {
    fn from(output: Output) -> Self {
        Self(output as u32)
    }
}
