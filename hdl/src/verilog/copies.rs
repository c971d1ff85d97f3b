//! Removes the stubs that only copy a port or a child's output to a child's input.
//!
//! One copy of each clock stays in the module's `always @(*)`. A simulator runs such a block only
//! when something that it reads changes, and before the first edge that may be the clock alone.

use std::collections::{HashMap, HashSet};

use super::source::{INDENT, Source, is_name, renamed, words};

/// The two sides of an assignment that is under no condition.
fn copying(line: &str) -> Option<(&str, &str)> {
    let statement = line.strip_prefix(INDENT)?.strip_prefix(INDENT)?;
    let (stub, source) = statement.strip_suffix(';')?.split_once(" = ")?;
    (is_name(stub) && is_name(source)).then_some((stub, source))
}

/// The name that `line` declares as `kind`, and its sign and range.
fn declared<'a>(line: &'a str, kind: &str) -> Option<(&'a str, &'a str)> {
    let rest = line.strip_prefix(INDENT)?.strip_prefix(kind)?.strip_suffix(';')?;
    let (shape, name) = rest.rsplit_once(' ')?;
    is_name(name).then_some((name, shape.trim()))
}

/// Each stub that is assigned once, from a net of its own shape, and that the logic does not read.
fn plain_copies(lines: &[String]) -> Vec<(&str, &str)> {
    let all = |kind| lines.iter().filter_map(move |line| declared(line, kind));
    let stubs: HashMap<_, _> = all("reg").collect();
    let nets: HashMap<_, _> = all("input wire").chain(all("wire")).collect();
    let logic = lines.iter().skip_while(|line| line.trim() != "always @(*) begin");
    let logic: Vec<_> = logic.take_while(|line| line.strip_prefix(INDENT) != Some("end")).collect();
    let mut mentions = HashMap::<_, usize>::new();
    for word in logic.iter().flat_map(|line| words(line)) {
        *mentions.entry(word).or_default() += 1;
    }
    let is_plain = |&(stub, source): &(&str, &str)| {
        let is_alike = stubs.get(stub).is_some_and(|shape| nets.get(source) == Some(shape));
        is_alike && stub.contains('$') && mentions[stub] == 1
    };
    logic.into_iter().filter_map(|line| copying(line)).filter(is_plain).collect()
}

pub fn remove(module: &mut Source) {
    let copies = plain_copies(&module.lines);
    let is_clock = |stub: &str| stub.ends_with("clock");
    if !copies.iter().any(|copy| is_clock(copy.0)) {
        return;
    }
    let instead = |(stub, source)| match is_clock(stub) {
        true => (stub, format!("{source}$own")),
        false => (stub, String::from(source)),
    };
    let instead: HashMap<_, _> = copies.into_iter().map(instead).collect();

    let (mut kept, mut written) = (Vec::new(), HashSet::new());
    for line in &module.lines {
        let stub = declared(line, "reg").or(copying(line)).map(|parts| parts.0);
        let line = renamed(line, |word| instead.get(word).cloned());
        match stub.filter(|stub| instead.contains_key(stub)) {
            Some(stub) if !(is_clock(stub) && written.insert(line.clone())) => {}
            _ => kept.push(line),
        }
    }
    module.lines = kept;
}
