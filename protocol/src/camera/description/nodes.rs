//! GenICam's kinds of node, as text. Children stand in the order that its schema asks for.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::camera::{Scale, Selector};

pub(super) fn leaf(tag: &str, value: impl Display) -> String {
    let text = value.to_string().replace('&', "&amp;").replace('<', "&lt;");
    format!("<{tag}>{text}</{tag}>")
}

pub(super) fn leaves<T: Display>(tag: &str, values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| leaf(tag, value)).collect()
}

/// A node that only serves another has no `doc`.
pub(super) fn node(tag: &str, name: &str, doc: &str, children: &[String]) -> String {
    let tip = if doc.is_empty() { String::new() } else { leaf("ToolTip", doc) };
    format!("<{tag} Name=\"{name}\">{tip}{}</{tag}>\n", children.concat())
}

pub(super) fn entries<'a>(choices: impl IntoIterator<Item = (&'a str, u32)>) -> String {
    let entry = |(name, word)| node("EnumEntry", name, "", &[leaf("Value", word)]);
    choices.into_iter().map(entry).collect()
}

/// A selector lives in the host alone: it only moves the addresses of the `selected`.
pub(super) fn selector(selector: Selector, selected: &[&str]) -> String {
    let entries = entries(selector.entries.iter().copied().zip(0..));
    let children = [entries, leaf("Value", 0), leaves("pSelected", selected)];
    node("Enumeration", selector.name, "Which of several is meant.", &children)
}

pub(super) fn bounded(target: &str, limits: &RangeInclusive<i64>, step: u32) -> [String; 4] {
    let (min, max) = (leaf("Min", limits.start()), leaf("Max", limits.end()));
    [leaf("pValue", target), min, max, leaf("Inc", step)]
}

/// The physical value of the integer `target`.
pub(super) fn converter(name: &str, doc: &str, target: &str, scale: Scale, unit: &str) -> String {
    let (word, value) = match scale {
        Scale::Linear(k) => (format!("FROM*{k:?}"), format!("TO/{k:?}")),
        Scale::Reciprocal(k) => (format!("{k:?}/FROM"), format!("{k:?}/TO")),
        Scale::Stops(k) => (format!("LN(FROM)/LN(2.0)*({k:?})"), format!("2.0**(TO/({k:?}))")),
    };
    let rises = scale.value(2) > scale.value(1);
    let children = [
        // Aravis would truncate.
        leaf("FormulaTo", format!("ROUND({word})")),
        leaf("FormulaFrom", value),
        leaf("pValue", target),
        leaves("Unit", (!unit.is_empty()).then_some(unit)),
        leaf("Slope", if rises { "Increasing" } else { "Decreasing" }),
    ];
    node("Converter", name, doc, &children)
}

/// Where a value is kept.
pub(super) struct Place<'a> {
    pub port: &'a str,
    pub address: u32,
    /// The selector, and the bytes between its entries.
    pub index: Option<(&'a str, usize)>,
    pub is_writable: bool,
}

impl Place<'_> {
    /// Nothing is cached, since another host may have written.
    pub fn children(&self, length: String) -> String {
        let index = |(name, stride)| format!("<pIndex Offset=\"{stride}\">{name}</pIndex>");
        [
            leaf("Address", format!("{:#x}", self.address)),
            self.index.map(index).unwrap_or_default(),
            length,
            leaf("AccessMode", if self.is_writable { "RW" } else { "RO" }),
            leaf("pPort", self.port),
            leaf("Cachable", "NoCache"),
        ]
        .concat()
    }

    pub fn word(&self, name: &str, doc: &str, is_signed: bool) -> String {
        let sign = leaf("Sign", if is_signed { "Signed" } else { "Unsigned" });
        let children = [self.children(leaf("Length", 4)), sign, leaf("Endianess", "BigEndian")];
        node("IntReg", name, doc, &children)
    }
}
