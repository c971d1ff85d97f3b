//! Where the map's words are kept.

use std::collections::BTreeMap;

use hdrcam_protocol::Table;
use hdrcam_protocol::camera::{Access, Capacity, Feature, HISTOGRAM_WORDS, Identity};

use crate::camera::Blueprint;
use crate::camera::assembler::{Assembler, Cell};
use crate::words;

/// Every feature as written, and the grouped ones also as the current frame uses them.
pub struct Features {
    pub identity: Identity,
    pub capacity: Capacity,
    /// A grouped feature was written since they were last put to use.
    pub changed: Cell,
    /// It was one that the sensor must hear of.
    pub sensor_changed: Cell,
    pub tables_changed: Cell,
    /// The count of exposures that auto exposure last set times for; 0 to start it afresh.
    pub aimed_count: Cell,
    /// The copy that a host reads.
    pub histogram: Cell,
    written: BTreeMap<Feature, Cell>,
    in_use: Cell,
    tables: [Cell; 2],
}

fn grouped() -> impl Iterator<Item = Feature> {
    Feature::ALL.iter().copied().filter(|feature| feature.info().access == Access::Grouped)
}

impl Features {
    pub fn new(p: &mut Assembler, blueprint: &Blueprint) -> Self {
        let identity = blueprint.identity;
        let others = Feature::ALL.iter().copied().filter(|f| f.info().access != Access::Grouped);
        let written = grouped()
            .chain(others)
            .map(|f| (f, p.memory.variables(&identity.power_up(f))))
            .collect();
        let tables = blueprint.core().tables;
        let entries =
            |table| words::table(&tables, table).iter().map(|&w| w as u32).collect::<Vec<_>>();
        Self {
            identity,
            capacity: identity.capacity,
            changed: p.memory.variables(&[0]),
            sensor_changed: p.memory.variables(&[0]),
            tables_changed: p.memory.variables(&[1]),
            aimed_count: p.memory.variables(&[0]),
            histogram: p.memory.buffer(HISTOGRAM_WORDS),
            written,
            in_use: p.memory.buffer(grouped().map(Feature::words).sum()),
            tables: Table::ALL.map(|table| p.memory.variables(&entries(table))),
        }
    }

    /// Its first word, as a host reads it.
    pub fn get(&self, feature: Feature) -> Cell {
        self.written[&feature]
    }

    pub fn in_use(&self, feature: Feature) -> Cell {
        assert_eq!(feature.info().access, Access::Grouped);
        self.in_use.nth(self.get(feature).address - self.first_grouped().address)
    }

    pub fn table(&self, table: Table) -> Cell {
        self.tables[usize::from(table == Table::Weight)]
    }

    pub fn count(&self, p: &mut Assembler, counter: Feature) {
        p.increment(self.get(counter));
    }

    pub fn put_to_use(&self, p: &mut Assembler) {
        p.copy(self.in_use, self.first_grouped(), grouped().map(Feature::words).sum());
    }

    fn first_grouped(&self) -> Cell {
        self.get(grouped().next().expect("some features are grouped"))
    }
}
