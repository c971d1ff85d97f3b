//! Putting the grouped features to use, between frames.

use hdrcam_model::fixed::format::MATRIX_BITS;
use hdrcam_protocol::camera::{Feature, TABLE_WORDS, sensor};
use hdrcam_protocol::{Register, Table};

use super::chunks::Sizes;
use super::features::Features;
use super::frames::Frames;
use crate::camera::assembler::{Assembler, Cell, Routine, Value};
use crate::camera::bus::{CORE, Output};
use crate::camera::sensor::set_up::Orders;

/// The features that the core takes as they are.
const OF_CORE: [(Feature, Register); 12] = [
    (Feature::Width, Register::Width),
    (Feature::Height, Register::Height),
    (Feature::Count, Register::Count),
    (Feature::Deghost, Register::Deghost),
    (Feature::Black, Register::Black),
    (Feature::White, Register::White),
    (Feature::Low, Register::Low),
    (Feature::High, Register::High),
    (Feature::Gain, Register::Gain),
    (Feature::Key, Register::Key),
    (Feature::WhitePoint, Register::WhitePoint),
    (Feature::Matrix, Register::Matrix),
];

/// The core's word at a byte address.
fn core_word(address: u16) -> Cell {
    Cell::new(CORE + u32::from(address) / 4)
}

/// The first word of one of the core's registers.
pub fn core(register: Register) -> Cell {
    core_word(register.address(0))
}

/// What follows from the settings in use.
pub struct Commit {
    pub sensor: Orders,
    /// The window, in the form that a frame's header gives it.
    pub corner: Cell,
    /// How many frames had ended when that window last changed.
    pub reshaped_at: Cell,
    pub lines: Cell,
    pub image_bytes: Cell,
    pub statistics_bytes: Cell,
    /// A frame of this size has given its log-average.
    pub is_metered: Cell,
    /// No frame may be in the core.
    pub apply: Routine,
}

impl Commit {
    pub fn new(p: &mut Assembler, features: &Features, sizes: &Sizes, frames: &Frames) -> Self {
        let [across, down, changed, corner, size, is_metered] = p.memory.cells();
        let [lines, image_bytes, statistics_bytes] = p.memory.cells();
        let [width, height] = [Feature::Width, Feature::Height].map(|f| features.in_use(f));
        let ([reshaped_at], [top, rows]) =
            (p.memory.cells(), [(); 2].map(|()| p.memory.buffer(sensor::SETS)));
        let find_windows = windows(p, features, top, rows);
        let apply = p.routine(|p, done| {
            features.put_to_use(p);
            p.set(changed, changed | features.sensor_changed);
            p.set(features.sensor_changed, 0);
            p.set(features.changed, 0);

            let axes = [
                (across, Feature::OffsetX, width, sensor::WIDTH),
                (down, Feature::OffsetY, height, sensor::HEIGHT),
            ];
            for (clamped, offset, side, all) in axes {
                p.set(clamped, features.in_use(offset));
                p.lower(clamped, (side ^ u32::MAX) + (all as u32 + 1));
            }
            p.when(((width << 16) | height).is_not(size), |p| p.set(is_metered, 0));
            for (kept, new) in [(corner, (across << 16) | down), (size, (width << 16) | height)] {
                p.when(new.clone().is_not(kept), |p| p.set(reshaped_at, frames.ended));
                p.set(kept, new);
            }
            p.call(sizes.update);
            p.set(lines, sizes.lines);
            p.set(image_bytes, sizes.image_bytes);
            p.set(statistics_bytes, sizes.statistics_bytes);
            p.call(find_windows);
            p.set(Output::Width, width);
            p.set(Output::DisplayMode, features.in_use(Feature::Display));

            // The matrix is the widest of these, and the only one with a sign.
            for (feature, register) in OF_CORE {
                for i in 0..register.elements(features.capacity.exposures) {
                    let word = features.in_use(feature).nth(i) & ((1 << MATRIX_BITS) - 1);
                    p.set(core(register).nth(i), word);
                }
            }
            p.jump_if(features.tables_changed.is_zero(), done);
            p.set(features.tables_changed, 0);
            for table in Table::ALL {
                p.copy(core_word(table.address(0)), features.table(table), TABLE_WORDS);
            }
        });
        let sensor = Orders { corner: [across, down], top, rows, changed };
        Self {
            sensor,
            corner,
            reshaped_at,
            lines,
            image_bytes,
            statistics_bytes,
            is_metered,
            apply,
        }
    }
}

/// A routine that fills the arrays `top` and `rows` with each set's rows of the picture.
fn windows(p: &mut Assembler, features: &Features, top: Cell, rows: Cell) -> Routine {
    let [set, has_whole] = p.memory.cells();
    let [count, height] = [Feature::Count, Feature::Height].map(|f| features.in_use(f));
    let (top, rows) = (top.at(set), rows.at(set));
    p.routine(|p, _| {
        p.set(has_whole, 0);
        p.for_each(set, count, |p| {
            p.set(rows, features.in_use(Feature::WindowHeight).at(set));
            p.when(rows.is_zero(), |p| p.set(rows, height));
            p.when_all([(set + 1).is(count), has_whole.is_zero()], |p| p.set(rows, height));
            p.raise(rows, sensor::LEAST_SIDE as u32);
            p.lower(rows, height);
            p.when(rows.is(height), |p| p.set(has_whole, 1));
            p.set(top, features.in_use(Feature::WindowTop).at(set));
            p.lower(top, height - rows);
        });
    })
}
