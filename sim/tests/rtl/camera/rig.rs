//! A host that says everything to both the gateware and the model.

use std::collections::{BTreeMap, VecDeque};
use std::net::{Ipv4Addr, SocketAddrV4};
use std::sync::LazyLock;

use hdrcam_hdl::camera::{Blueprint, CAMERA_NAME};
use hdrcam_model::camera::{CameraFrame, SensorFrame, test_scene};
use hdrcam_protocol::camera::chunk::{self, Exposures};
use hdrcam_protocol::camera::gvcp::{self, Packet, code};
use hdrcam_protocol::camera::gvsp::{self, Header, Leader, format};
use hdrcam_protocol::camera::{AutoMode, Category, Feature, IDENTITY, Identity, privilege};
use hdrcam_sim::board::{Board, BoardOptions, Pace};
use hdrcam_sim::subject::{Conditions, Scene, Subject};
use hdrcam_sim::verilator::Build;
use hdrcam_sim::virtual_camera::ethernet::{Body, Message, Node};
use hdrcam_sim::virtual_camera::{ControlPlane, Host};

pub const HOST: Node = Node { mac: [2, 0, 0, 0, 0, 9], ip: Ipv4Addr::new(192, 168, 77, 9) };
pub const HOST_PORT: u16 = 40_000;
pub const STREAM_PORT: u16 = 50_000;
/// A command is answered well within this many clocks.
pub const ANSWER_CLOCKS: u64 = 400_000;
/// New settings come through within far fewer blocks.
pub const MOST_STALE: usize = 100;
const SLICE: u64 = 500;

pub fn build(blueprint: &Blueprint) -> Build {
    Build::new(blueprint.verilog(CAMERA_NAME), false).unwrap()
}

pub fn room() -> Subject {
    Subject::new(Scene::Room, Conditions::default())
}

static DEFAULT: LazyLock<Build> = LazyLock::new(|| build(&Blueprint::default()));

/// A block of the stream.
#[derive(Debug)]
pub struct Block {
    pub id: u16,
    pub leader: Leader,
    pub payload: Vec<u8>,
    /// When each of its packets began.
    pub clocks: Vec<u64>,
}

impl Block {
    pub fn exposures(&self) -> Exposures {
        Exposures::decode(chunk::find(&self.payload, chunk::EXPOSURES).unwrap()).unwrap()
    }

    /// None if it was sent without its chunks.
    pub fn newest_frame(&self) -> Option<u32> {
        Some(Exposures::decode(chunk::find(&self.payload, chunk::EXPOSURES)?)?.frame)
    }
}

pub struct Rig {
    pub board: Board,
    pub model: ControlPlane,
    pub camera: Node,
    /// What the camera sent besides its stream.
    pub frames: VecDeque<Vec<u8>>,
    /// The blocks that had a trailer, and the count of those that had none.
    pub blocks: VecDeque<Block>,
    pub abandoned: usize,
    /// How long a block may take to come.
    pub patience: u64,
    pub sensor: BTreeMap<u32, SensorFrame>,
    pub films_test_scene: bool,
    open: Option<Block>,
    /// The last frame that was checked, and the log-average for the next.
    checked: Option<(u32, u16)>,
    id: u16,
}

/// For small pictures, with every sensor frame kept.
pub fn brisk() -> BoardOptions {
    let pace = Pace::Brisk { gap: 60_000 };
    BoardOptions { pace, observe: true, view: Some((64, 48)), ..BoardOptions::default() }
}

impl Rig {
    /// The default camera, just out of reset.
    pub fn new(options: BoardOptions) -> Self {
        Self::filming(room(), options)
    }

    pub fn filming(subject: Subject, options: BoardOptions) -> Self {
        Self::of(&DEFAULT, &Identity::default(), options, subject)
    }

    pub fn of(build: &Build, identity: &Identity, options: BoardOptions, subject: Subject) -> Self {
        let mut board = Board::new(build, options, subject).unwrap();
        board.finish_reset();
        Self::on(board, identity)
    }

    pub fn on(board: Board, identity: &Identity) -> Self {
        Self {
            board,
            model: ControlPlane::new(identity),
            camera: Node { mac: identity.mac, ip: identity.ip },
            frames: VecDeque::new(),
            blocks: VecDeque::new(),
            abandoned: 0,
            patience: 3_000_000,
            sensor: BTreeMap::new(),
            films_test_scene: false,
            open: None,
            checked: None,
            id: 0,
        }
    }

    /// A camera with no sensor, which has begun to listen on its UART too.
    pub fn idle() -> Self {
        let mut rig = Self::new(BoardOptions { sensor_fitted: false, ..brisk() });
        assert_eq!(rig.get(Feature::Identity), IDENTITY);
        rig.run(2000);
        rig
    }

    /// A camera that streams `width` by `height` with the exposures chunk and fixed times, under this host.
    pub fn streaming(mut self, width: u32, height: u32) -> Self {
        self.start(width, height);
        self
    }

    pub fn start(&mut self, width: u32, height: u32) {
        self.set(&[
            (Feature::Privilege, &[privilege::CONTROL]),
            (Feature::Auto, &[AutoMode::Off as u32]),
            (Feature::Width, &[width]),
            (Feature::Height, &[height]),
            (Feature::ChunkMode, &[1]),
            (Feature::ChunkEnable, &[1, 0]),
            (Feature::StreamHost, &[HOST.ip.into()]),
            (Feature::StreamPort, &[STREAM_PORT.into()]),
            (Feature::Start, &[1]),
        ]);
    }

    pub fn run(&mut self, clocks: u64) {
        self.board.run(clocks);
        self.sensor.extend(self.board.take_sensor_frames().into_iter().map(|f| (f.number, f)));
        for frame in self.board.take_timed_frames() {
            let message = Message::decode(&frame.bytes).expect("the camera's frames are sound");
            match message.body {
                Body::Udp { from_port: gvsp::SOURCE_PORT, to_port, data } => {
                    assert_eq!((message.from, message.to), (self.camera, HOST));
                    assert_eq!(to_port, STREAM_PORT);
                    self.take_stream_packet(data, frame.clock);
                }
                _ => self.frames.push_back(frame.bytes),
            }
        }
        assert_eq!(self.board.violations(), [""; 0]);
    }

    fn take_stream_packet(&mut self, data: &[u8], clock: u64) {
        let (header, body) = Header::decode(data).unwrap();
        if header.format == format::LEADER {
            let (id, leader) = (header.block, Leader::decode(body).unwrap());
            let block = Block { id, leader, payload: Vec::new(), clocks: Vec::new() };
            self.abandoned += usize::from(self.open.replace(block).is_some());
        }
        let block = self.open.as_mut().expect("a block starts with its leader");
        assert_eq!((header.block, header.packet as usize), (block.id, block.clocks.len()));
        block.clocks.push(clock);
        match header.format {
            format::PAYLOAD => block.payload.extend(body),
            format::TRAILER => {
                assert_eq!(body, block.leader.trailer());
                self.blocks.extend(self.open.take());
            }
            _ => {}
        }
    }

    /// Runs until `found` gives something, for `clocks` at most.
    pub fn wait<T>(&mut self, clocks: u64, found: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        let end = self.board.clocks() + clocks;
        loop {
            let result = found(self);
            if result.is_some() || self.board.clocks() >= end {
                return result;
            }
            self.run(SLICE);
        }
    }

    pub fn next_frame(&mut self) -> Vec<u8> {
        self.wait(ANSWER_CLOCKS, |rig| rig.frames.pop_front()).expect("the camera answers")
    }

    /// The frame that carries `data` from this host's `port` to the camera's control port.
    pub fn datagram(&self, port: u16, data: &[u8]) -> Vec<u8> {
        let body = Body::Udp { from_port: port, to_port: gvcp::PORT, data };
        Message { from: HOST, to: self.camera, body }.encode()
    }

    /// Sends `data` from `port` to both. Gives their answers, unless the model has none.
    pub fn ask_both(&mut self, port: u16, data: &[u8]) -> Option<[Packet; 2]> {
        self.board.send_frame(&self.datagram(port, data));
        let modelled = self.model.answer(Host::Udp(SocketAddrV4::new(HOST.ip, port)), data)?;
        let frame = self.next_frame();
        let Message { from, to, body } = Message::decode(&frame).unwrap();
        let Body::Udp { from_port, to_port, data } = body else { panic!("{body:?} is no answer") };
        assert_eq!((from, from_port, to, to_port), (self.camera, gvcp::PORT, HOST, port));
        Some([data, &modelled].map(|bytes| Packet::decode(bytes).unwrap()))
    }

    pub fn command(&mut self, code: u16, body: &[u32]) -> Vec<u8> {
        self.id += 1;
        Packet::command(code, self.id, body).encode()
    }

    /// Writes the first words of each feature, in one command.
    pub fn set(&mut self, features: &[(Feature, &[u32])]) {
        let pairs = |&(feature, words): &(Feature, &[u32])| {
            words.iter().enumerate().flat_map(|(i, &w)| [feature.address(i), w]).collect::<Vec<_>>()
        };
        self.write(code::WRITE_REGISTERS, &features.iter().flat_map(pairs).collect::<Vec<_>>());
    }

    pub fn write(&mut self, code: u16, body: &[u32]) {
        let command = self.command(code, body);
        let [answer, modelled] = self.ask_both(HOST_PORT, &command).unwrap();
        assert_eq!((answer.kind, &answer), (0, &modelled));
    }

    /// The gateware's words of `feature`.
    pub fn words(&mut self, feature: Feature) -> Vec<u32> {
        let addresses: Vec<_> = (0..feature.words()).map(|i| feature.address(i)).collect();
        let command = self.command(code::READ_REGISTERS, &addresses);
        self.ask_both(HOST_PORT, &command).unwrap()[0].words()
    }

    pub fn get(&mut self, feature: Feature) -> u32 {
        self.words(feature)[0]
    }

    /// Every counter that is not 0.
    fn counters(&mut self) -> Vec<(Feature, u32)> {
        let counters = Feature::ALL.iter().filter(|f| f.info().category == Category::Counters);
        counters.map(|&f| (f, self.get(f))).filter(|counted| counted.1 > 0).collect()
    }

    /// Those that count faults.
    pub fn faults(&mut self) -> Vec<(Feature, u32)> {
        use Feature::{FramesMerged, FramesSent, FramesSkipped, SensorFrames};
        let mut counters = self.counters();
        counters
            .retain(|(f, _)| ![SensorFrames, FramesMerged, FramesSent, FramesSkipped].contains(f));
        counters
    }

    pub fn next_block(&mut self) -> Block {
        let block = self.wait(self.patience, |rig| rig.blocks.pop_front());
        block.unwrap_or_else(|| panic!("no block came: {:?}", self.counters()))
    }

    /// Passes over the blocks that were made with earlier settings.
    pub fn skip_to(&mut self, is_wanted: impl Fn(&Block) -> bool) {
        assert!((0..MOST_STALE).any(|_| is_wanted(&self.next_block())), "no block is as wanted");
    }

    /// For after a reset, when frames are numbered from 0 again.
    pub fn forget_stream(&mut self) {
        self.blocks.clear();
        self.checked = None;
    }

    /// Drops the blocks that may have begun before the last command.
    pub fn settle(&mut self) {
        self.blocks.clear();
        self.next_block();
    }

    /// The `count` sensor frames up to `newest`.
    pub fn sensor_frames(&self, newest: u32, count: usize) -> Vec<SensorFrame> {
        (newest + 1 - count as u32..=newest).map(|n| self.sensor[&n].clone()).collect()
    }

    /// Paints the frames of a sequence that has not changed since it began.
    fn paint_test_scene(&mut self, made: &Exposures, width: usize, height: usize) {
        let times = self.words(Feature::Time);
        let count = made.exposures.len() as u32;
        for number in made.frame + 1 - count..=made.frame {
            let set =
                made.exposures.iter().find(|used| used.age == made.frame - number).unwrap().set
                    as usize;
            self.sensor.insert(number, test_scene::frame(number, set, times[set], (width, height)));
        }
    }

    /// Holds `block` to what the golden model makes of the frames that the sensor really sent.
    #[track_caller]
    pub fn check(&mut self, block: &Block) -> CameraFrame {
        let made = block.exposures();
        if self.films_test_scene {
            self.paint_test_scene(&made, block.leader.width as usize, block.leader.height as usize);
        }
        let frames = self.sensor_frames(made.frame, made.exposures.len());
        // Only after a gap is the gateware's own word taken for the tone.
        let previous = self.checked.filter(|last| last.0 + 1 == made.frame).map(|last| last.1);
        let (payload, merged) =
            self.model.merge(&frames, previous.unwrap_or(made.tone_average as u16));
        let wrong = block.payload.iter().zip(&payload).position(|(a, b)| a != b);
        assert_eq!((wrong, block.payload.len()), (None, payload.len()), "{made:?}");
        let (width, height) = merged.output.hdr.size();
        assert_eq!(block.leader.width as usize, width);
        assert!((block.leader.height as usize).is_multiple_of(height));
        self.checked = Some((made.frame, self.model.next_average(&merged)));
        merged
    }

    /// Checks the next `count` blocks, and gives what each was made of.
    #[track_caller]
    pub fn check_next(&mut self, count: usize) -> Vec<Exposures> {
        let mut made = Vec::new();
        for _ in 0..count {
            let block = self.next_block();
            self.check(&block);
            made.push(block.exposures());
        }
        made
    }
}
