//! A camera that is little more than its registers, with faults to order.

use std::collections::HashMap;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use hdrcam_link::{Camera, CameraAddress, Feature, PixelFormat, TableWords};
use hdrcam_model::fixed::Tables;
use hdrcam_model::{InputKind, Recipe};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::chunk::{self, Exposure, Exposures};
use hdrcam_protocol::camera::gvcp::{Packet, code, refusal};
use hdrcam_protocol::camera::gvsp::{Header, Leader, OVERHEAD, format, payload};
use hdrcam_protocol::camera::{CLOCK_HZ, Identity, table_address};

/// A wait that takes this long has failed.
pub const LIMIT: Duration = Duration::from_secs(120);

type Script = Box<dyn FnMut(&State) -> Vec<Vec<u8>> + Send>;

#[derive(Default)]
pub struct State {
    pub memory: HashMap<u32, u32>,
    /// Every command heard, and every word written.
    pub heard: Vec<Packet>,
    pub written: Vec<(u32, u32)>,
    /// So many answers are lost.
    pub answers_to_lose: usize,
    /// The address that is refused, and why.
    pub refused: Option<(u32, u8)>,
    /// What each command adds to a counter.
    pub rising: Option<(Feature, u32)>,
    /// The datagrams that follow AcquisitionStart.
    pub on_start: Option<Script>,
    owner: Option<SocketAddr>,
}

impl State {
    pub fn new() -> Self {
        let mut state = Self::default();
        for &feature in Feature::ALL {
            state.fill(feature.address(0), &Identity::default().power_up(feature));
        }
        let recipe = Recipe::new(InputKind::Bayer, 10, 3);
        let tables = TableWords::new(&Tables::new(&recipe, 10), recipe.levels);
        Table::ALL.iter().for_each(|&table| state.fill(table_address(table), tables.of(table)));
        for (feature, word) in [
            (Feature::SensorPresent, 1),
            (Feature::Auto, 0),
            (Feature::Width, 64),
            (Feature::Height, 48),
        ] {
            state.set(feature, word);
        }
        state
    }

    pub fn fill(&mut self, start: u32, words: &[u32]) {
        self.memory.extend((start..).step_by(4).zip(words.iter().copied()));
    }

    pub fn set(&mut self, feature: Feature, word: u32) {
        self.fill(feature.address(0), &[word]);
    }

    pub fn get(&self, feature: Feature) -> u32 {
        self.memory[&feature.address(0)]
    }

    pub fn answer(&mut self, command: &Packet, host: SocketAddr) -> Option<Packet> {
        self.heard.push(command.clone());
        if let Some((counter, step)) = self.rising {
            self.set(counter, self.get(counter) + step);
        }
        let (words, mut body) = (command.words(), Vec::new());
        let span = |start: u32, bytes: u32| (start..start + bytes).step_by(4);
        let mut read = |address| self.read(address).map(|word| body.push(word));
        let done = match command.code {
            code::DISCOVERY => span(0, 0xf8).try_for_each(read),
            code::READ_REGISTERS => words.iter().copied().try_for_each(read),
            code::READ_MEMORY => {
                span(words[0], words[1]).try_for_each(&mut read).map(|()| body.insert(0, words[0]))
            }
            _ => {
                let pairs: Vec<_> = match command.code {
                    code::WRITE_MEMORY => {
                        (words[0]..).step_by(4).zip(words[1..].to_vec()).collect()
                    }
                    _ => words.chunks(2).map(|pair| (pair[0], pair[1])).collect(),
                };
                body.push(0);
                pairs.into_iter().try_for_each(|pair| self.write(pair, host).map(|()| body[0] += 1))
            }
        };
        let is_lost = self.answers_to_lose > 0;
        self.answers_to_lose -= usize::from(is_lost);
        (!is_lost).then(|| command.answer(done.err(), &body))
    }

    fn read(&self, address: u32) -> Result<u32, u8> {
        match self.refused {
            Some((refused, why)) if refused == address && why != refusal::BAD_PARAMETER => Err(why),
            _ => Ok(self.memory.get(&address).copied().unwrap_or(0)),
        }
    }

    fn write(&mut self, (address, word): (u32, u32), host: SocketAddr) -> Result<(), u8> {
        let feature = Feature::at(address).map(|found| found.0);
        let is_claim = feature == Some(Feature::Privilege) && self.owner.is_none();
        if self.owner != Some(host) && !is_claim {
            return Err(refusal::ACCESS_DENIED);
        }
        self.refused.filter(|refused| refused.0 == address).map_or(Ok(()), |r| Err(r.1))?;
        match feature {
            Some(Feature::Privilege) => self.owner = (word != 0).then_some(host),
            Some(Feature::Start) => self.set(Feature::Streaming, 1),
            Some(Feature::Stop) => self.set(Feature::Streaming, 0),
            _ => {}
        }
        self.written.push((address, word));
        self.memory.insert(address, word);
        Ok(())
    }

    pub fn lapse(&mut self) {
        self.owner = None;
        self.set(Feature::Streaming, 0);
    }

    pub fn stream_destination(&self) -> SocketAddr {
        (Ipv4Addr::from(self.get(Feature::StreamHost)), self.get(Feature::StreamPort) as u16).into()
    }

    /// The packets of frame `block` at 50 fps, as the registers are. Each byte is `block`'s lowest.
    pub fn frame(&self, block: u16) -> Vec<Vec<u8>> {
        self.packets(block, false)
    }

    /// The same without its pixels.
    pub fn trial(&self, block: u16) -> Vec<Vec<u8>> {
        self.packets(block, true)
    }

    fn packets(&self, block: u16, is_trial: bool) -> Vec<Vec<u8>> {
        let [pixel_format, width, height, count] =
            [Feature::Format, Feature::Width, Feature::Height, Feature::Count].map(|f| self.get(f));
        let pixels = PixelFormat::from_word(pixel_format).unwrap();
        let height = pixels.lines(height as usize, count as usize) as u32;
        let length = (width * height) as usize * pixels.bytes();
        let (mut data, mut payload) = (vec![block as u8; length], payload::IMAGE);
        if self.get(Feature::ChunkMode) == 1 {
            let ticks = |set| self.memory[&Feature::Time.address(set as usize)];
            let exposure = |set| Exposure { ticks: ticks(set), set, ..Exposure::default() };
            let exposures = (0..count).map(exposure).collect();
            chunk::tag(&mut data, chunk::IMAGE, length);
            let frame = block.into();
            data.extend(Exposures { frame, reference: 0, tone_average: 9000, exposures }.encode());
            chunk::tag(&mut data, chunk::EXPOSURES, Exposures::BYTES);
            payload = payload::IMAGE_WITH_CHUNKS;
        }
        if is_trial {
            (data, payload) = (data.split_off(length + chunk::TAG_BYTES), payload::CHUNKS);
        }
        let timestamp = u64::from(block) * u64::from(CLOCK_HZ / 50);
        let leader = Leader { payload, timestamp, pixel_format, width, height, offset: (0, 0) };
        let (first, last) = (leader.encode(), leader.trailer());
        let parts = data.chunks(self.get(Feature::PacketSize) as usize - OVERHEAD);
        let bodies = [(format::LEADER, &first[..])].into_iter();
        let bodies = bodies.chain(parts.map(|part| (format::PAYLOAD, part)));
        let datagram = |(packet, (format, body))| {
            [&Header { status: 0, block, format, packet }.encode()[..], body].concat()
        };
        (0..).zip(bodies.chain([(format::TRAILER, &last[..])])).map(datagram).collect()
    }
}

/// A [`State`] behind a loopback port, until it is dropped.
pub struct Mock {
    pub address: CameraAddress,
    state: Arc<Mutex<State>>,
}

impl Mock {
    pub fn new() -> Self {
        Self::on_port(0)
    }

    pub fn on_port(port: u16) -> Self {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, port)).unwrap();
        socket.set_read_timeout(Some(Duration::from_millis(50))).unwrap();
        let address = socket.local_addr().unwrap().to_string().parse().unwrap();
        let state = Arc::new(Mutex::new(State::new()));
        let weak = Arc::downgrade(&state);
        thread::spawn(move || {
            while let Some(state) = weak.upgrade() {
                serve_one(&socket, &state);
            }
        });
        Self { address, state }
    }

    /// One that sends what `script` makes whenever its stream is started.
    pub fn streaming(script: impl FnMut(&State) -> Vec<Vec<u8>> + Send + 'static) -> Self {
        let mock = Self::new();
        mock.state().on_start = Some(Box::new(script));
        mock
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// The mock's clock stands still, so the host's waits get a limit from the wall's.
    pub fn open(&self) -> Camera {
        let camera = Camera::open(&self.address).unwrap();
        let flag = camera.interrupt_flag();
        thread::spawn(move || {
            thread::sleep(LIMIT);
            flag.store(true, Ordering::Relaxed);
        });
        camera
    }
}

fn serve_one(socket: &UdpSocket, state: &Mutex<State>) -> Option<()> {
    let mut datagram = [0; 600];
    let (length, host) = socket.recv_from(&mut datagram).ok()?;
    let mut state = state.lock().unwrap();
    let was_streaming = state.get(Feature::Streaming);
    let answer = state.answer(&Packet::decode(&datagram[..length])?, host)?;
    socket.send_to(&answer.encode(), host).unwrap();
    if state.get(Feature::Streaming) > was_streaming {
        let mut script = state.on_start.take()?;
        for datagram in script(&state) {
            socket.send_to(&datagram, state.stream_destination()).unwrap();
        }
        state.on_start = Some(script);
    }
    Some(())
}
