//! The map as a page of the manual.

use std::net::Ipv4Addr;

use super::{CATEGORIES, features_of};
use crate::Table;
use crate::camera::{
    Access, BOOTSTRAP_END, Capacity, Category, Feature, Identity, Kind, Scale, TABLE_WORDS,
    VERSION, XML_ADDRESS, chunk, gvcp, table_address,
};

/// The registers, tables and chunks of a camera of `capacity`, in Markdown.
pub fn register_page(capacity: Capacity) -> String {
    register_page_of(&Identity { capacity, ..Identity::default() })
}

/// The same, for a camera with addresses of its own.
pub fn register_page_of(identity: &Identity) -> String {
    let capacity = identity.capacity;
    let values = [
        ("version", VERSION.to_string()),
        ("exposures", capacity.exposures.to_string()),
        ("size", format!("{}×{}", capacity.width, capacity.height)),
        ("bootstrap_end", format!("{BOOTSTRAP_END:#x}")),
        ("xml", format!("{XML_ADDRESS:#x}")),
        ("histogram", format!("{:#x}", crate::camera::HISTOGRAM_ADDRESS)),
        ("port", gvcp::PORT.to_string()),
        ("longest_body", gvcp::LONGEST_BODY.to_string()),
        ("features", CATEGORIES.map(|(category, _)| section(category, identity)).concat()),
        ("table_words", TABLE_WORDS.to_string()),
        ("tables", Table::ALL.map(table).concat()),
        ("image_id", format!("{:#x}", chunk::IMAGE)),
        ("statistics_id", format!("{:#x}", chunk::STATISTICS)),
        ("exposures_id", format!("{:#x}", chunk::EXPOSURES)),
        ("fixed_beats", chunk::STATISTICS_FIXED_BEATS.to_string()),
    ];
    let mut page = include_str!("page.md").to_owned();
    for (key, value) in values {
        page = page.replace(&format!("{{{key}}}"), value.trim_end());
    }
    page
}

fn section(category: Category, identity: &Identity) -> String {
    let rows: String = features_of(category).map(|feature| row(feature, identity)).collect();
    format!(
        "## {category:?}\n\n| Address | Feature | Write | Values | After reset | Holds |\n\
         |---|---|---|---|---|---|\n{rows}\n"
    )
}

fn row(feature: Feature, identity: &Identity) -> String {
    let info = feature.info();
    let (count, selector) = match info.selector {
        Some(selector) => (format!("[{}]", feature.words()), format!(" By `{}`.", selector.name)),
        None => Default::default(),
    };
    let (write, initial) = match info.access {
        Access::ReadOnly => ("", String::new()),
        Access::Immediate => ("at once", initial(feature, identity)),
        Access::Grouped => ("grouped", initial(feature, identity)),
    };
    let values = values(feature, identity.capacity);
    format!(
        "| `{:#07x}` | `{}{count}` | {write} | {values} | {initial} | {}{selector} |\n",
        info.address, info.name, info.doc
    )
}

fn values(feature: Feature, capacity: Capacity) -> String {
    let (info, limits) = (feature.info(), feature.limits(capacity));
    let is_limited = limits != feature.limits_of_kind();
    let (least, most) = limits.into_inner();
    match info.kind {
        Kind::Integer if !is_limited => String::new(),
        Kind::Integer if feature.step() == 1 => format!("{least} to {most}"),
        Kind::Integer => format!("{least} to {most} by {}", feature.step()),
        Kind::Real(scale, unit) => {
            let formula = match scale {
                Scale::Linear(per_unit) => format!("word / {per_unit}"),
                Scale::Reciprocal(product) => format!("{} / word", rounded(product)),
                Scale::Stops(per_stop) => format!("2^(word / {per_stop})"),
            };
            if !is_limited {
                return format!("{unit}, as {formula}");
            }
            let (a, b) = (scale.value(least), scale.value(most));
            let range = format!("{} to {} {unit}", rounded(a.min(b)), rounded(a.max(b)));
            format!("{}, as {formula}", range.trim_end())
        }
        Kind::Boolean => "0 or 1".into(),
        Kind::Enumeration(choices) => {
            let choice = |&(name, word): &(&str, u32)| match word {
                0..10 => format!("{word} `{name}`"),
                _ => format!("{word:#010x} `{name}`"),
            };
            choices.iter().map(choice).collect::<Vec<_>>().join(", ")
        }
        Kind::Command => "1".into(),
        Kind::Address => "IPv4".into(),
        Kind::Text(bytes) => format!("{bytes} bytes of text"),
    }
}

fn initial(feature: Feature, identity: &Identity) -> String {
    let shown = |word: u32| match feature.info().kind {
        Kind::Real(scale, _) => rounded(scale.value(feature.number(word))),
        Kind::Enumeration(choices) => {
            choices.iter().filter(|choice| choice.1 == word).map(|c| format!("`{}`", c.0)).collect()
        }
        Kind::Address => Ipv4Addr::from(word).to_string(),
        Kind::Text(_) | Kind::Command => String::new(),
        Kind::Integer | Kind::Boolean => feature.number(word).to_string(),
    };
    let mut words: Vec<_> = identity.power_up(feature).into_iter().map(shown).collect();
    if words.iter().all(|word| *word == words[0]) {
        words.truncate(1);
    }
    words.join(", ")
}

fn table(table: Table) -> String {
    let row = |field: crate::Field| {
        let bits = format!("{}:{}", field.offset + field.bits - 1, field.offset);
        let address = table_address(table);
        format!("| `{address:#07x}` | {table:?} | {bits} | `{}` | {} |\n", field.name, field.doc)
    };
    table.fields().map(row).concat()
}

/// Four significant digits, or all those before the point.
fn rounded(value: f64) -> String {
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 9.0);
    let scale = 10_f64.powf(decimals);
    ((value * scale).round() / scale).to_string()
}
