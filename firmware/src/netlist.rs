//! Counts the cells of a Yosys JSON netlist.

use crate::{Family, FlowError, GLUE, Resources};
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub struct Netlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(default)]
    attributes: BTreeMap<String, IgnoredAny>,
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    attributes: CellAttributes,
}

#[derive(Default, Deserialize)]
struct CellAttributes {
    /// Such as `design.v:12.5-12.40`.
    src: Option<String>,
}

impl Cell {
    fn source_line(&self) -> Option<u32> {
        let (_, position) = self.attributes.src.as_ref()?.split_once(':')?;
        position.split('.').next()?.parse().ok()
    }
}

impl Netlist {
    /// All that one instance of `kind`, a module or a primitive, takes.
    pub fn total(&self, kind: &str, family: Family) -> Result<Resources, FlowError> {
        let Some(module) = self.designed(kind) else {
            let unknown = || FlowError::UnknownCell { family, cell: kind.to_owned() };
            return family.cost(kind).ok_or_else(unknown);
        };
        let mut total = Resources::default();
        for cell in module.cells.values() {
            total += self.total(&cell.kind, family)?;
        }
        Ok(total)
    }

    /// A row for each instance or array of instances in `top`, in source order, then [`GLUE`].
    pub fn stages(&self, top: &str, family: Family) -> Result<Vec<(String, Resources)>, FlowError> {
        let cells = self.designed(top).into_iter().flat_map(|top| &top.cells);
        let mut cells: Vec<_> = cells.collect();
        cells.sort_by_key(|(_, cell)| cell.source_line());
        let mut rows: Vec<(String, Resources)> = Vec::new();
        let mut glue = Resources::default();
        for (instance, cell) in cells {
            let (stage, cost) = (array_name(instance), self.total(&cell.kind, family)?);
            if self.designed(&cell.kind).is_none() {
                glue += cost;
            } else if let Some((_, sum)) = rows.iter_mut().find(|(name, _)| name == stage) {
                *sum += cost;
            } else {
                rows.push((stage.to_owned(), cost));
            }
        }
        rows.push((GLUE.to_owned(), glue));
        Ok(rows)
    }

    /// The module of this name, unless it is only the outline of a primitive.
    fn designed(&self, name: &str) -> Option<&Module> {
        let outline = |module: &Module| {
            module.attributes.contains_key("blackbox") || module.attributes.contains_key("whitebox")
        };
        self.modules.get(name).filter(|module| !outline(module))
    }
}

/// `name` for `name$0` and for `name$1$2`.
fn array_name(instance: &str) -> &str {
    match instance.rsplit_once('$') {
        Some((name, index)) if index.parse::<u32>().is_ok() => array_name(name),
        _ => instance,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn module(kinds: &[&str]) -> Value {
        let cells = kinds.iter().enumerate();
        let cells = cells.map(|(i, kind)| (format!("cell{i}"), json!({"type": kind})));
        json!({"cells": Value::from_iter(cells)})
    }

    fn netlist(modules: Value) -> Netlist {
        serde_json::from_value(json!({"modules": modules})).unwrap()
    }

    fn resources(luts: u32, ffs: u32, dsps: u32, brams: f64) -> Resources {
        Resources { luts, ffs, dsps, brams }
    }

    #[test]
    fn xilinx_luts_include_inverters_shift_registers_and_memory() {
        let logic = ["LUT6", "INV", "SRLC32E", "RAM64M", "RAM64X1D", "CARRY4", "MUXF7"];
        let rest = ["FDRE", "FDSE", "DSP48E1", "RAMB18E1", "RAMB36E1"];
        let netlist = netlist(json!({"top": module(&[&logic[..], &rest].concat())}));
        assert_eq!(netlist.total("top", Family::Xc6v).unwrap(), resources(9, 2, 1, 1.5));
    }

    #[test]
    fn ecp5_luts_include_carry_cells_and_memory() {
        let cells = ["LUT4", "CCU2C", "TRELLIS_DPR16X4", "PFUMX", "TRELLIS_FF", "DP16KD"];
        let netlist = netlist(json!({"top": module(&cells)}));
        assert_eq!(netlist.total("top", Family::Ecp5).unwrap(), resources(9, 1, 0, 1.0));
    }

    #[test]
    fn an_unknown_primitive_is_an_error_even_with_an_outline() {
        let outline = json!({"attributes": {"blackbox": "1"}, "cells": {}});
        let netlist = netlist(json!({"top": module(&["LUT4", "ALU54B"]), "ALU54B": outline}));
        let error = netlist.total("top", Family::Ecp5).unwrap_err();
        assert!(matches!(error, FlowError::UnknownCell { cell, .. } if cell == "ALU54B"));
    }

    #[test]
    fn stages_come_in_source_order_with_arrays_summed_and_glue_last() {
        let at = |kind, line: u32| json!({"type": kind, "attributes": {"src": format!("a.v:{line}.1-{line}.9")}});
        let netlist = netlist(json!({
            "top": {"cells": {
                "merge": at("pair", 100),
                "tap$0": at("one", 20),
                "tap$1$0": at("pair", 21),
                "$abc$7": {"type": "TRELLIS_FF"},
            }},
            "one": module(&["LUT4"]),
            "pair": module(&["one", "one"]),
        }));
        let expected = [("tap", 3, 0), ("merge", 2, 0), (GLUE, 0, 1)];
        let expected =
            expected.map(|(name, luts, ffs)| (name.to_owned(), resources(luts, ffs, 0, 0.0)));
        assert_eq!(netlist.stages("top", Family::Ecp5).unwrap(), expected);
    }
}
