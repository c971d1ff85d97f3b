//! The stream of frames.

mod assembler;
mod batch;
mod drought;
mod frame;
mod receiver;

use std::net::Ipv4Addr;
use std::time::{Duration, Instant};

use hdrcam_protocol::camera::chunk::{self, Exposures};
use hdrcam_protocol::camera::{Capacity, Feature, PixelFormat};

use assembler::stride;
pub use assembler::{Assembler, Event, Loss, LossCause};
use drought::Drought;
pub use frame::Frame;
pub use receiver::{QUEUE_FRAMES, Receiver};

use crate::deadline::Deadline;
use crate::{CameraAddress, Changes, Control, Key, LinkError};

/// How soon an interrupt is noticed.
const TICK: Duration = Duration::from_millis(50);
/// After this long without a packet, the camera is asked why.
const QUIET: Duration = Duration::from_millis(500);
/// So many frames sent, with no packet received, are not still on their way.
const BLOCKED_FRAMES: u32 = 8;
/// Waiting ends after this many frames with old settings.
const MOST_STALE: u64 = 200;
/// The packets of so many of the largest frames make a frame or a loss, if they are a stream's.
const BARREN_FRAMES: usize = 8;

/// What a stream carries besides each frame's [`Exposures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamOptions {
    /// The pixels.
    pub format: PixelFormat,
    /// Whether frames have [`Frame::statistics`].
    pub statistics: bool,
}

impl From<PixelFormat> for StreamOptions {
    fn from(format: PixelFormat) -> Self {
        Self { format, statistics: false }
    }
}

/// A running stream. Dropping it stops the stream, and puts the format and chunk settings back.
pub struct Stream<'a> {
    control: &'a Control,
    receiver: Receiver,
    format: PixelFormat,
    restore: Changes,
    drought: Drought,
    /// The most packets that may come without an event.
    most_barren: u64,
}

/// A time without packets, and how the camera stood when it began.
struct Silence {
    deadline: Deadline,
    frames_sent: u32,
}

impl Control {
    /// Starts the stream. Settings may be changed while it runs.
    pub fn stream(&self, options: impl Into<StreamOptions>) -> Result<Stream<'_>, LinkError> {
        let StreamOptions { format, statistics } = options.into();
        let (host, camera) = self.check_stream()?;
        let [packet_size] = self.read([Feature::PacketSize])?;
        let (packet_size, largest) = (packet_size as usize, largest_payload(self.capacity()));
        let most_barren = (BARREN_FRAMES * (2 + largest.div_ceil(stride(packet_size)))) as u64;
        let assembler = Assembler::new(packet_size, largest);
        let receiver = Receiver::bind(host, camera, assembler)
            .map_err(|cause| LinkError::Io { address: self.address().clone(), cause })?;

        let keys = [Feature::Format, Feature::ChunkMode, Feature::ChunkEnable].map(Key::from);
        let (mut wanted, mut restore) = (self.changes(), self.changes());
        for (key, value) in keys.into_iter().zip(self.get_all(&keys)?) {
            restore.set(key, value)?;
        }
        wanted.set(Feature::Format, format as u32)?.set(Feature::ChunkMode, true)?;
        wanted.set(Feature::ChunkEnable, [true, statistics])?;

        let port = receiver.port().into();
        let stream = Stream {
            control: self,
            receiver,
            format,
            restore,
            drought: Drought::default(),
            most_barren,
        };
        self.apply(&wanted)?;
        let destination = [(Feature::StreamHost, host.into()), (Feature::StreamPort, port)];
        self.write(&[destination[0], destination[1], (Feature::Start, 1)])?;
        Ok(stream)
    }

    /// Fails if there can be no stream; else gives this host's address and the camera's.
    pub(crate) fn check_stream(&self) -> Result<(Ipv4Addr, Ipv4Addr), LinkError> {
        let host = self.channel().host_ip();
        match (host, self.address()) {
            (Some(host), CameraAddress::Udp(camera)) => {
                self.check_sensor().map(|()| (host, *camera.ip()))
            }
            _ => Err(LinkError::StreamOverSerial),
        }
    }

    /// One frame, made with the settings as they are now.
    pub fn capture(&self, options: impl Into<StreamOptions>) -> Result<Frame, LinkError> {
        self.stream(options)?.current_frame(|_| ())
    }
}

impl Stream<'_> {
    /// The next frame or loss. It waits for as long as the camera, by its own clock, may need.
    pub fn next_event(&mut self) -> Result<Event, LinkError> {
        let (mut packets, mut asked) = (self.receiver.packets(), Instant::now());
        let (mut silence, first_packet) = (None, packets);
        loop {
            self.control.check_interrupt()?;
            let failed = |cause| LinkError::Io { address: self.control.address().clone(), cause };
            if let Some(event) = self.receiver.receive(TICK).map_err(failed)? {
                return self.drought.count(&event, Instant::now()).map(|()| event);
            }
            if packets - first_packet > self.most_barren {
                return Err(LinkError::NotAStream);
            }
            if packets != self.receiver.packets() {
                (packets, asked, silence) = (self.receiver.packets(), Instant::now(), None);
            } else if asked.elapsed() >= QUIET {
                // What arrived while the camera was being asked disproves its answer.
                match self.explain(&mut silence) {
                    Err(error) if packets == self.receiver.packets() => return Err(error),
                    _ => asked = Instant::now(),
                }
            }
        }
    }

    /// The next frame that has the format, size and exposure times that are set now; any times,
    /// if the camera sets them itself. Losses on the way are handed to `lost`.
    pub fn current_frame(&mut self, mut lost: impl FnMut(Loss)) -> Result<Frame, LinkError> {
        let shutters = self.control.shutters()?;
        let [width, height, auto] =
            self.control.read([Feature::Width, Feature::Height, Feature::Auto])?;
        let size = (width as usize, self.format.lines(height as usize, shutters.len()));
        let has_times =
            |times: Vec<_>| times == shutters || (auto != 0 && times.len() == shutters.len());
        let mut stale = 0;
        while stale < MOST_STALE {
            match self.next_event()? {
                Event::Frame(frame)
                    if (frame.format(), frame.size()) == (self.format, size)
                        && has_times(frame.shutters())
                        && !frame.is_trial() =>
                {
                    return Ok(frame);
                }
                Event::Frame(_) => stale += 1,
                Event::Lost(loss) => lost(loss),
            }
        }
        Err(LinkError::SettingsIgnored)
    }

    /// The size of the socket's buffer, which is how late this host may be without loss.
    pub fn buffer_bytes(&self) -> usize {
        self.receiver.buffer_bytes()
    }

    /// Fails if the camera's state shows that no packet is going to come.
    fn explain(&self, silence: &mut Option<Silence>) -> Result<(), LinkError> {
        let [is_streaming, sent] = self.control.read([Feature::Streaming, Feature::FramesSent])?;
        match silence {
            _ if is_streaming == 0 => Err(LinkError::ControlLost(self.control.address().clone())),
            Some(Silence { frames_sent, .. })
                if sent.wrapping_sub(*frames_sent) >= BLOCKED_FRAMES =>
            {
                Err(LinkError::StreamBlocked)
            }
            Some(Silence { deadline, .. }) => deadline.check(self.control),
            None => {
                let deadline = Deadline::start(self.control)?;
                *silence = Some(Silence { deadline, frames_sent: sent });
                Ok(())
            }
        }
    }
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        // A camera that cannot be told has stopped by itself.
        let stopped = self.control.write(&[(Feature::Stop, 1), (Feature::StreamPort, 0)]);
        stopped.and_then(|()| self.control.apply(&self.restore)).ok();
    }
}

/// The longest frame, with all its chunks, that a camera of `capacity` can send.
pub fn largest_payload(capacity: Capacity) -> usize {
    let Capacity { exposures, width, height } = capacity;
    let pixel = PixelFormat::LogRgb32.bytes().max(exposures * PixelFormat::Raw10.bytes());
    let statistics = 4 * exposures * hdrcam_words::statistics_beats(width, height);
    width * height * pixel + statistics + Exposures::BYTES + 3 * chunk::TAG_BYTES
}
