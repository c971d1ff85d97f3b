//! Writes each [`Delay`](crate::primitives::Delay) in the module that uses it.

use std::collections::{BTreeMap, HashMap};

use super::source::{INDENT, Source, instance, renamed};

const ON_EDGE: &str = "always @(posedge ";

/// What a register's module holds.
struct Register {
    /// Of `q`.
    initial: String,
    /// Its inner stages' declarations, and its `always` lines.
    lines: Vec<String>,
}

impl Register {
    fn of(module: &Source) -> Option<Self> {
        let body = module.lines.iter().map(|line| line.trim());
        let mut body = body.skip_while(|&line| line != "// Update code (custom)").skip(1);
        let value = body.next()?.strip_prefix("initial q = ")?.strip_suffix(';')?;
        let is_zero = value.rsplit('h').next()?.bytes().all(|digit| digit == b'0');
        let lines: Vec<_> = body.map(str::to_owned).collect();
        let is_plain = |line: &String| {
            let is_stage = line.starts_with("reg [") && line.contains("] stage");
            is_stage || line.trim_start_matches("(* keep *) ").starts_with(ON_EDGE)
        };
        (module.ports == "(clock,d,q);" && lines.iter().all(is_plain))
            .then(|| Self { initial: if is_zero { "0" } else { value }.to_owned(), lines })
    }
}

/// Puts each register's lines in place of its instances, and removes its module.
pub fn inline(modules: &mut Vec<Source>, root: &str) {
    let inner = modules.iter().filter(|module| module.name != root);
    let registers: HashMap<_, _> =
        inner.filter_map(|module| Some((module.name.clone(), Register::of(module)?))).collect();
    modules.retain(|module| !registers.contains_key(&module.name));
    modules.iter_mut().for_each(|module| inline_in(module, &registers));
}

fn inline_in(module: &mut Source, registers: &HashMap<String, Register>) {
    let (mut kept, mut clocked, mut initial) = (Vec::new(), Vec::new(), HashMap::new());
    let mut lines = module.lines.iter();
    while let Some(line) = lines.next() {
        let found = instance(line).and_then(|(kind, name)| Some((registers.get(kind)?, name)));
        let Some((register, name)) = found else {
            kept.push(line.clone());
            continue;
        };
        let ports = lines.by_ref().take_while(|line| line.trim() != ");").filter_map(|line| {
            line.trim().trim_end_matches(',').strip_prefix('.')?.strip_suffix(')')?.split_once('(')
        });
        let nets: HashMap<_, _> = ports.collect();
        let own = |word: &str| match word.starts_with("stage") || word == "q" {
            true => Some(format!("{name}${word}")),
            false => nets.get(word).map(|&net| net.to_owned()),
        };
        clocked.extend(register.lines.iter().map(|line| renamed(line, own)));
        assert_eq!(nets["q"], format!("{name}$q"), "a register's output is not linked");
        initial.insert(format!("{name}$q;"), &register.initial);
    }
    for line in kept.iter_mut().filter(|line| line.starts_with("    wire ")) {
        if let Some(value) = line.rsplit(' ').next().and_then(|name| initial.get(name)) {
            *line = format!("{} = {value};", line.replacen("wire", "reg", 1).trim_end_matches(';'));
        }
    }
    if !kept.iter().any(|line| instance(line).is_some()) {
        kept.retain(|line| line.trim() != "// Sub module instances");
    }
    module.lines = [kept, gathered(clocked)].concat();
}

/// Makes one `always` for each clock. One with an attribute stays apart.
fn gathered(lines: Vec<String>) -> Vec<String> {
    let mut apart = Vec::from_iter(lines.first().map(|_| format!("{INDENT}// Registers")));
    let mut by_clock = BTreeMap::<_, Vec<_>>::new();
    for line in lines {
        match line.strip_prefix(ON_EDGE).and_then(|rest| rest.split_once(") ")) {
            Some((clock, taking)) => {
                by_clock.entry(clock.to_owned()).or_default().push(INDENT.repeat(2) + taking);
            }
            None => apart.push(format!("{INDENT}{line}")),
        }
    }
    let always = |(clock, takings)| {
        [vec![format!("{INDENT}{ON_EDGE}{clock}) begin")], takings, vec![format!("{INDENT}end")]]
    };
    apart.into_iter().chain(by_clock.into_iter().flat_map(always).flatten()).collect()
}
