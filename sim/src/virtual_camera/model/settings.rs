//! The camera's words and tables, and what they mean to the golden model.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use hdrcam_hdl::words;
use hdrcam_model::camera::{Positions, Reference, Setup, Shift};
use hdrcam_model::fixed::Tables;
use hdrcam_model::{InputKind, Recipe};
use hdrcam_protocol::Table;
use hdrcam_protocol::camera::{Capacity, Feature, Identity, PixelFormat, ReferenceMode, sensor};

/// Every word of a camera at one moment.
#[derive(Clone)]
pub struct Settings {
    pub capacity: Capacity,
    words: BTreeMap<Feature, Vec<u32>>,
    tables: Arc<[Vec<u32>; 2]>,
}

impl Settings {
    pub fn new(identity: &Identity) -> Self {
        let capacity = identity.capacity;
        let recipe = Recipe::new(InputKind::Bayer, sensor::BITS as u32, capacity.exposures);
        let tables = Tables::new(&recipe, sensor::BITS);
        let packed = |which| words::table(&tables, which).iter().map(|&w| w as u32).collect();
        Self {
            capacity,
            words: Feature::ALL.iter().map(|&f| (f, identity.power_up(f))).collect(),
            tables: Arc::new(Table::ALL.map(packed)),
        }
    }

    pub fn words(&self, feature: Feature) -> &[u32] {
        &self.words[&feature]
    }

    pub fn get(&self, feature: Feature) -> u32 {
        self.words(feature)[0]
    }

    pub fn words_mut(&mut self, feature: Feature) -> &mut [u32] {
        self.words.get_mut(&feature).expect("every feature has words")
    }

    pub fn set(&mut self, feature: Feature, word: u32) {
        self.words_mut(feature)[0] = word;
    }

    pub fn table(&self, table: Table) -> &[u32] {
        &self.tables[usize::from(table == Table::Weight)]
    }

    pub fn table_mut(&mut self, table: Table) -> &mut [u32] {
        &mut Arc::make_mut(&mut self.tables)[usize::from(table == Table::Weight)]
    }

    pub fn size(&self) -> (usize, usize) {
        (self.get(Feature::Width) as usize, self.get(Feature::Height) as usize)
    }

    /// The window's corner, which stops at the sensor's edge.
    pub fn offset(&self) -> (u32, u32) {
        let clamped = |offset, side, all: usize| self.get(offset).min(all as u32 - self.get(side));
        (
            clamped(Feature::OffsetX, Feature::Width, sensor::WIDTH),
            clamped(Feature::OffsetY, Feature::Height, sensor::HEIGHT),
        )
    }

    /// The rows of the picture that `set` reads.
    pub fn rows(&self, set: usize) -> Range<usize> {
        let height = self.size().1;
        let asked = |set: usize| match self.words(Feature::WindowHeight)[set] as usize {
            0 => height,
            rows => rows.max(sensor::LEAST_SIDE).min(height),
        };
        let must_be_whole = set + 1 == self.count() && (0..set).all(|other| asked(other) < height);
        let rows = if must_be_whole { height } else { asked(set) };
        let top = (self.words(Feature::WindowTop)[set] as usize).min(height - rows);
        top..top + rows
    }

    /// Takes what `SettingsHold` does not hold, and a merge needs, from `written`.
    pub fn take_positions(&mut self, written: &Self) {
        for feature in [Feature::PositionX, Feature::PositionY, Feature::PositionFrame] {
            self.words_mut(feature).copy_from_slice(written.words(feature));
        }
    }

    pub fn count(&self) -> usize {
        self.get(Feature::Count) as usize
    }

    pub fn format(&self) -> PixelFormat {
        PixelFormat::from_word(self.get(Feature::Format)).expect("other words are refused")
    }

    pub fn tables(&self) -> Tables {
        words::camera::tables(|table| self.table(table))
    }

    pub fn setup(&self) -> Setup {
        let shift = |across, down, i: usize| Shift {
            dx: self.words(across)[i] as i32,
            dy: self.words(down)[i] as i32,
        };
        Setup {
            capacity: self.capacity.exposures,
            unit_ticks: sensor::UNIT_TICKS,
            reference: match ReferenceMode::from_word(self.get(Feature::Reference)) {
                Some(ReferenceMode::Middle) => Reference::Middle,
                Some(ReferenceMode::Newest) => Reference::Newest,
                _ => Reference::Exposure(self.get(Feature::Reference) as usize),
            },
            shifts: from_fn(|set| shift(Feature::ShiftX, Feature::ShiftY, set)),
            positions: Some(Positions {
                frame: self.get(Feature::PositionFrame),
                around: from_fn(|i| shift(Feature::PositionX, Feature::PositionY, i)),
            }),
            core: words::camera::core(|feature, i| self.words(feature)[i]),
        }
    }

    /// The same with no shifts.
    pub fn trial_setup(&self) -> Setup {
        Setup { shifts: Default::default(), positions: None, ..self.setup() }
    }
}
