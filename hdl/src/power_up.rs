//! What a core holds before anything is written to it.

use hdrcam_model::fixed::{Settings, Shape, Tables};
use hdrcam_model::{BayerPattern, Recipe, Shutter};

use crate::Core;
use crate::verilog::Module;

/// The root module's name, unless the user gives another.
pub const CORE_NAME: &str = "hdrcam_core";

/// A core's shape, and its registers and tables at power-up.
#[derive(Clone, Debug)]
pub struct PowerUp {
    /// Its capacity.
    pub shape: Shape,
    /// Its registers.
    pub settings: Settings,
    /// Its tables.
    pub tables: Tables,
}

impl PowerUp {
    /// A core of a checked `shape` that follows a checked `recipe` on frames of its largest
    /// size, taken with `shutters`, shortest first.
    pub fn new(shape: Shape, recipe: &Recipe, shutters: &[Shutter], pattern: BayerPattern) -> Self {
        Self {
            shape,
            settings: Settings::new(recipe, (shape.width, shape.height), shutters, pattern),
            tables: Tables::new(recipe, shape.bits),
        }
    }

    /// The default recipe, on RGGB exposures with [`default_shutters`](Self::default_shutters).
    pub fn default_for(shape: Shape) -> Self {
        let recipe = Recipe::new(shape.input, shape.bits as u32, shape.exposures);
        Self::new(shape, &recipe, &Self::default_shutters(shape), BayerPattern::Rggb)
    }

    /// One time for each exposure, three stops apart. Only their ratios matter.
    pub fn default_shutters(shape: Shape) -> Vec<Shutter> {
        let shutter = |k: usize| Shutter::from_seconds(f64::from(1 << (3 * k)) / 32768.0);
        (0..shape.exposures).flat_map(shutter).collect()
    }

    /// Generates the core as the module `name`.
    pub fn verilog(&self, name: &str) -> Module {
        Module::generate_large(|| Core::new(self.shape, &self.settings, &self.tables), name)
    }
}
