//! The address space: what reading and writing each word does.

use std::net::SocketAddrV4;
use std::time::Duration;

use hdrcam_model::camera::auto_exposure::{AutoExposure, Reading};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::gvcp::{refusal, to_words};
use hdrcam_protocol::camera::sensor::{SETS, SPARE_LINES, TICKS_PER_LINE, UNIT_TICKS};
use hdrcam_protocol::camera::{
    Access, BOOTSTRAP_END, CLOCK_HZ, Feature, HISTOGRAM_ADDRESS, HISTOGRAM_WORDS, Identity,
    TABLE_WORDS, XML_ADDRESS, description, table_address,
};

use super::block::payload_size;
use super::settings::Settings;

const ZERO_TIMESTAMP: u32 = 1;
const LATCH_TIMESTAMP: u32 = 2;

enum Word {
    Feature(Feature, usize),
    Table(Table, usize),
    Constant(u32),
}

/// One run of the stream, from a start to a stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Run(u64);

pub struct Registers {
    pub written: Settings,
    /// What was written when `SettingsHold` was set.
    held: Option<Settings>,
    xml: Vec<u32>,
    histogram: Vec<u32>,
    auto_exposure: AutoExposure,
    stops: u64,
    /// The camera's own time since reset.
    pub clock: Duration,
    timestamp_zero: Duration,
}

impl Registers {
    pub fn new(identity: &Identity) -> Self {
        let mut xml = description::zipped_xml(identity.capacity);
        xml.resize(xml.len().next_multiple_of(4), 0);
        let mut written = Settings::new(identity);
        written.set(Feature::SensorPresent, 1);
        written.set(Feature::SensorSignature, hdrcam_protocol::camera::sensor::SIGNATURE);
        let (clock, timestamp_zero, auto_exposure) = Default::default();
        let (xml, histogram) = (to_words(&xml), vec![0; HISTOGRAM_WORDS]);
        Self { written, held: None, xml, histogram, auto_exposure, stops: 0, clock, timestamp_zero }
    }

    /// What the next frame follows.
    pub fn in_use(&self) -> Settings {
        let mut settings = self.held.as_ref().unwrap_or(&self.written).clone();
        settings.take_positions(&self.written);
        settings
    }

    /// Whether anything is made of a frame's histogram.
    pub fn is_metering(&self) -> bool {
        [Feature::Auto, Feature::HistogramWanted].iter().any(|&f| self.written.get(f) != 0)
    }

    /// Takes the `histogram` of a frame of `ticks`, shortest first.
    pub fn meter(&mut self, histogram: &[u32], ticks: &[u32]) {
        if self.written.get(Feature::HistogramWanted) != 0 {
            self.histogram = ticks.into();
            self.histogram.resize(SETS, 0);
            self.histogram.extend(histogram);
            self.written.set(Feature::HistogramWanted, 0);
        }
        if self.written.get(Feature::Auto) != 0 && self.held.is_none() {
            let most_ticks = (self.written.get(Feature::FrameRate) - SPARE_LINES) * TICKS_PER_LINE;
            let reading = Reading { histogram, ticks, most_ticks, unit_ticks: UNIT_TICKS };
            let times = self.auto_exposure.follow(reading).unwrap_or_default();
            self.written.words_mut(Feature::Time)[..times.len()].copy_from_slice(&times);
        }
    }

    pub fn count(&mut self, counter: Feature) {
        self.written.set(counter, self.written.get(counter).wrapping_add(1));
    }

    pub fn timestamp(&self, at: Duration) -> u64 {
        let since = at.saturating_sub(self.timestamp_zero);
        (since.as_nanos() * u128::from(CLOCK_HZ) / 1_000_000_000) as u64
    }

    /// The stream, if it is started and has somewhere to go.
    pub fn stream(&self) -> Option<(Run, SocketAddrV4)> {
        let [active, host, port] = [Feature::Streaming, Feature::StreamHost, Feature::StreamPort]
            .map(|feature| self.written.get(feature));
        let destination = SocketAddrV4::new(host.into(), port as u16);
        (active != 0 && host != 0 && port != 0).then_some((Run(self.stops), destination))
    }

    pub fn lose_control(&mut self) {
        self.stop();
        self.held = None;
        for feature in [Feature::Privilege, Feature::StreamPort, Feature::Hold, Feature::ShiftWait]
        {
            self.written.set(feature, 0);
        }
    }

    fn stop(&mut self) {
        self.written.set(Feature::Streaming, 0);
        self.stops += 1;
    }

    fn find(&self, address: u32) -> Result<Word, u8> {
        let index = |start: u32, words: usize| {
            address.checked_sub(start).map(|bytes| bytes as usize / 4).filter(|&i| i < words)
        };
        let entry = |table| index(table_address(table), TABLE_WORDS).map(|i| Word::Table(table, i));
        let constant =
            |start, words: &[u32]| index(start, words.len()).map(|i| Word::Constant(words[i]));
        (Feature::at(address).map(|(feature, i)| Word::Feature(feature, i)))
            .or_else(|| (address < BOOTSTRAP_END).then_some(Word::Constant(0)))
            .or_else(|| Table::ALL.into_iter().find_map(entry))
            .or_else(|| constant(HISTOGRAM_ADDRESS, &self.histogram))
            .or_else(|| constant(XML_ADDRESS, &self.xml))
            .ok_or(refusal::BAD_ADDRESS)
    }

    pub fn read(&self, address: u32) -> Result<u32, u8> {
        Ok(match self.find(address)? {
            Word::Feature(Feature::Uptime, _) => self.clock.as_millis() as u32,
            Word::Feature(Feature::PayloadSize, _) => payload_size(&self.written) as u32,
            Word::Feature(feature, i) => self.written.words(feature)[i],
            Word::Table(table, i) => self.written.table(table)[i],
            Word::Constant(word) => word,
        })
    }

    pub fn write(&mut self, address: u32, word: u32) -> Result<(), u8> {
        match self.find(address)? {
            Word::Table(table, i) => self.written.table_mut(table)[i] = word,
            Word::Feature(feature, i) if feature.info().access != Access::ReadOnly => {
                let accepted = feature.accept(word, self.written.capacity);
                self.act(feature, i, accepted.ok_or(refusal::BAD_PARAMETER)?);
            }
            _ => return Err(refusal::WRITE_PROTECTED),
        }
        Ok(())
    }

    fn act(&mut self, feature: Feature, element: usize, word: u32) {
        match (feature, word) {
            (Feature::Start, _) => self.written.set(Feature::Streaming, 1),
            (Feature::Stop, _) => self.stop(),
            (Feature::Privilege, 0) => self.lose_control(),
            (Feature::TimestampControl, _) => {
                if word & LATCH_TIMESTAMP != 0 {
                    let now = self.timestamp(self.clock);
                    self.written.set(Feature::TimestampHigh, (now >> 32) as u32);
                    self.written.set(Feature::TimestampLow, now as u32);
                }
                if word & ZERO_TIMESTAMP != 0 {
                    self.timestamp_zero = self.clock;
                }
            }
            // A block never changes its destination on the way.
            (Feature::StreamHost | Feature::StreamPort, _) => {
                self.stops += u64::from(word != self.written.get(feature));
                self.written.set(feature, word);
            }
            (Feature::Hold, _) => {
                self.held = (word != 0).then(|| self.in_use());
                self.written.set(feature, word);
            }
            (Feature::Time | Feature::Auto, _) => {
                self.auto_exposure = AutoExposure::default();
                self.written.set(Feature::Auto, 0);
                self.written.words_mut(feature)[element] = word;
            }
            _ => self.written.words_mut(feature)[element] = word,
        }
    }
}
