//! The thread that drains the stream's socket, so that a slow writer loses no packets.

use std::io;
use std::net::{Ipv4Addr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use socket2::SockRef;

use super::batch::{BATCH, Batch};
use super::{Assembler, Event, Loss, LossCause};
use crate::transport::is_nothing_yet;

/// The frames that may wait to be taken.
pub const QUEUE_FRAMES: usize = 64;
/// A quarter of a second of gigabit Ethernet.
const WANTED_BUFFER: usize = 32 << 20;
/// With a buffer of this size, the thread can rest between batches.
const AMPLE_BUFFER: usize = 2 << 20;
/// Shorter than a batch takes to arrive at a gigabit, and far cheaper than waking for each packet.
const REST: Duration = Duration::from_micros(500);
/// How soon the thread notices that it is to end.
const TICK: Duration = Duration::from_millis(20);

/// Receives one camera's stream in constant memory. It sends nothing.
pub struct Receiver {
    port: u16,
    buffer_bytes: usize,
    events: mpsc::Receiver<Event>,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<io::Result<()>>>,
}

#[derive(Default)]
struct Shared {
    packets: AtomicU64,
    is_ending: AtomicBool,
}

impl Receiver {
    /// Listens on a free port of `host` for packets from `camera`.
    pub fn bind(host: Ipv4Addr, camera: Ipv4Addr, assembler: Assembler) -> io::Result<Self> {
        let socket = UdpSocket::bind((host, 0))?;
        socket.set_read_timeout(Some(TICK))?;
        let (port, buffer_bytes) = (socket.local_addr()?.port(), enlarge_buffer(&socket)?);
        let (sender, events) = mpsc::sync_channel(QUEUE_FRAMES);
        let shared = Arc::<Shared>::default();
        let queue = Queue { sender, overflow: None };
        let may_rest = buffer_bytes >= AMPLE_BUFFER;
        let drain = Drain { socket, camera, assembler, queue, may_rest, shared: shared.clone() };
        let thread = thread::Builder::new().name("stream".into()).spawn(|| drain.run())?;
        Ok(Self { port, buffer_bytes, events, shared, thread: Some(thread) })
    }

    /// The port to stream to.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// The size of the socket's buffer, as the system granted it.
    pub fn buffer_bytes(&self) -> usize {
        self.buffer_bytes
    }

    /// The camera's packets so far.
    pub fn packets(&self) -> u64 {
        self.shared.packets.load(Relaxed)
    }

    /// The next event, unless none comes within `timeout`.
    pub fn receive(&mut self, timeout: Duration) -> io::Result<Option<Event>> {
        match self.events.recv_timeout(timeout) {
            Ok(event) => Ok(Some(event)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                let cause = self.thread.take().and_then(|thread| thread.join().ok()?.err());
                Err(cause.unwrap_or_else(|| io::Error::other("the receiver has stopped")))
            }
        }
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        self.shared.is_ending.store(true, Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

fn enlarge_buffer(socket: &UdpSocket) -> io::Result<usize> {
    let options = SockRef::from(socket);
    // Linux grants what it can. Other systems refuse what is too much.
    (0..8).find(|halvings| options.set_recv_buffer_size(WANTED_BUFFER >> halvings).is_ok());
    // Only a privileged process may pass Linux's limit.
    #[cfg(target_os = "linux")]
    nix::sys::socket::setsockopt(socket, nix::sys::socket::sockopt::RcvBufForce, &WANTED_BUFFER)
        .ok();
    options.recv_buffer_size()
}

struct Drain {
    socket: UdpSocket,
    camera: Ipv4Addr,
    assembler: Assembler,
    queue: Queue,
    may_rest: bool,
    shared: Arc<Shared>,
}

impl Drain {
    fn run(mut self) -> io::Result<()> {
        let mut batch = Batch::new();
        while !self.shared.is_ending.load(Relaxed) {
            let read = batch.read(&self.socket, |source, datagram| {
                if source == self.camera {
                    self.shared.packets.fetch_add(1, Relaxed);
                    self.assembler.push(datagram, |event| self.queue.push(event));
                }
            });
            match read {
                Ok(count) if count < BATCH && self.may_rest => thread::sleep(REST),
                Ok(_) => {}
                Err(error) if is_nothing_yet(&error) => self.queue.report_overflow(),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// Never blocks. What does not fit is added up, and reported in its place once there is room.
struct Queue {
    sender: SyncSender<Event>,
    overflow: Option<Loss>,
}

impl Queue {
    fn push(&mut self, event: Event) {
        let (block, frames) = match &event {
            Event::Frame(frame) => (frame.block(), 1),
            Event::Lost(loss) => (loss.block, loss.frames),
        };
        self.report_overflow();
        if self.overflow.is_some() || self.sender.try_send(event).is_err() {
            let empty = Loss { block, frames: 0, cause: LossCause::HostBehind };
            self.overflow.get_or_insert(empty).frames += frames;
        }
    }

    fn report_overflow(&mut self) {
        self.overflow.take_if(|&mut loss| self.sender.try_send(Event::Lost(loss)).is_ok());
    }
}
