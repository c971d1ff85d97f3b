//! The map as GenICam XML.

use super::nodes::{Place, bounded, converter, entries, leaf, leaves, node, selector};
use super::{CATEGORIES, features_of, zip};
use crate::Table;
use crate::camera::chunk::{self, Exposures};
use crate::camera::{
    Access, Capacity, Category, Feature, Kind, Selector, TABLE_WORDS, VERSION, sensor,
    table_address,
};

const DEVICE: &str = "Device";
const CHUNKS: &str = "ChunkDataControl";
const PRODUCT_GUID: &str = "6c1f3d52-8e47-4b09-a5d3-68647263616d";

/// Nodes, and the names of those that a user sees.
#[derive(Default)]
struct Listing {
    names: Vec<&'static str>,
    nodes: String,
}

impl Listing {
    fn add(&mut self, name: &'static str, nodes: String) {
        self.names.push(name);
        self.nodes += &nodes;
    }

    fn into_category(self, name: &str) -> String {
        node("Category", name, "", &[leaves("pFeature", self.names)]) + &self.nodes
    }
}

/// The GenICam description of a camera of `capacity`. Its schema is 1.0.1, under which hosts
/// reach a word by READREG and WRITEREG.
pub fn xml(capacity: Capacity) -> String {
    let categories = CATEGORIES.iter().map(|&(_, name)| name).chain([CHUNKS]);
    let mut body = node("Category", "Root", "", &[leaves("pFeature", categories)]);
    for (category, name) in CATEGORIES {
        body += &listing(category, capacity).into_category(name);
    }
    body += &chunks(capacity).into_category(CHUNKS);
    body += &node("Port", DEVICE, "", &[]);
    // Hosts cache a description by this, so it must change with the text.
    let version_guid = format!("{:08x}{}", zip::checksum(body.as_bytes()), &PRODUCT_GUID[8..]);
    format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n\
         <RegisterDescription ModelName=\"HDRCamera\" VendorName=\"hdrcam\" \
         ToolTip=\"An HDR smart camera\" StandardNameSpace=\"GEV\" \
         SchemaMajorVersion=\"1\" SchemaMinorVersion=\"0\" SchemaSubMinorVersion=\"1\" \
         MajorVersion=\"{VERSION}\" MinorVersion=\"0\" SubMinorVersion=\"0\" \
         ProductGuid=\"{PRODUCT_GUID}\" VersionGuid=\"{version_guid}\" \
         xmlns=\"http://www.genicam.org/GenApi/Version_1_0\">\n{body}</RegisterDescription>\n"
    )
}

fn listing(category: Category, capacity: Capacity) -> Listing {
    let mut listing = Listing::default();
    for feature in features_of(category) {
        if let Some(shared) = feature.info().selector {
            let all = Feature::ALL.iter().filter(|other| other.info().selector == Some(shared));
            let selected: Vec<_> = all.map(|other| other.name()).collect();
            if selected[0] == feature.name() {
                listing.add(shared.name, selector(shared, &selected));
            }
        }
        listing.add(feature.name(), feature_nodes(feature, capacity));
    }
    match category {
        Category::Image => {
            for (name, side) in [("SensorWidth", sensor::WIDTH), ("SensorHeight", sensor::HEIGHT)] {
                let constant = [leaf("ImposedAccessMode", "RO"), leaf("Value", side)];
                listing.add(name, node("Integer", name, "The whole sensor's.", &constant));
            }
        }
        Category::Merge => {
            for (name, table) in
                [("ResponseTable", Table::Response), ("WeightTable", Table::Weight)]
            {
                let address = table_address(table);
                let place = Place { port: DEVICE, address, index: None, is_writable: true };
                let bytes = place.children(leaf("Length", 4 * TABLE_WORDS));
                let doc = "A big-endian word for each code above black.";
                listing.add(name, node("Register", name, doc, &[bytes]));
            }
        }
        _ => {}
    }
    listing
}

fn feature_nodes(feature: Feature, capacity: Capacity) -> String {
    let (info, limits) = (feature.info(), feature.limits(capacity));
    let (name, doc) = (info.name, info.doc);
    let place = Place {
        port: DEVICE,
        address: info.address,
        index: info.selector.map(|selector| (selector.name, 4)),
        is_writable: info.access != Access::ReadOnly,
    };
    let register = format!("{name}Reg");
    let (target, range) = (leaf("pValue", &register), bounded(&register, &limits, feature.step()));
    let face = match info.kind {
        Kind::Text(bytes) => {
            return node("StringReg", name, doc, &[place.children(leaf("Length", bytes))]);
        }
        Kind::Integer if !place.is_writable => return place.word(name, doc, false),
        Kind::Integer => node("Integer", name, doc, &range),
        Kind::Address => {
            node("Integer", name, doc, &[target, leaf("Representation", "IPV4Address")])
        }
        Kind::Real(scale, unit) => {
            let word = format!("{name}Word");
            converter(name, doc, &word, scale, unit) + &node("Integer", &word, "", &range)
        }
        Kind::Boolean => node("Boolean", name, doc, &[target]),
        Kind::Enumeration(choices) => {
            node("Enumeration", name, doc, &[entries(choices.iter().copied()), target])
        }
        Kind::Command => node("Command", name, doc, &[target, leaf("CommandValue", 1)]),
    };
    face + &place.word(&register, "", *limits.start() < 0)
}

/// The words of [`Exposures`] after its version.
const HEAD: [(&str, &str); Exposures::HEAD_WORDS - 1] = [
    ("ChunkFrameID", "The newest sensor frame's number."),
    ("ChunkExposureCount", "Exposures merged."),
    ("ChunkReference", "Which was the reference."),
    ("ChunkToneAverage", "The log-average that the frame was tone-mapped by."),
];
/// The words of each exposure.
const EACH: [(&str, &str); Exposures::EXPOSURE_WORDS] = [
    ("ChunkExposureTime", "Each exposure's time by the sensor's own header, shortest first."),
    ("ChunkExposureSet", "Its place in the sensor's sequence."),
    ("ChunkExposureAge", "Sensor frames since it."),
    ("ChunkShiftX", "The shift that it was read with, right."),
    ("ChunkShiftY", "Likewise down."),
    ("ChunkWindowTop", "The first row of the picture that it has."),
    ("ChunkWindowHeight", "How many it has."),
];

fn chunks(capacity: Capacity) -> Listing {
    let (exposures, statistics) = ("ExposuresChunk", "StatisticsChunk");
    let place = |port, word: usize, index| Place {
        port,
        address: 4 * word as u32,
        index,
        is_writable: false,
    };
    let mut listing = Listing::default();
    for ((name, doc), word) in HEAD.into_iter().zip(1..) {
        listing.add(name, place(exposures, word, None).word(name, doc, false));
    }

    let time = Feature::Time.info();
    let (Kind::Real(scale, unit), Some(sets)) = (time.kind, time.selector) else {
        unreachable!("exposure times are an array of physical values");
    };
    let which = Selector { name: "ChunkExposureTimeSelector", ..sets };
    listing.add(which.name, selector(which, &EACH.map(|(name, _)| name)));
    let index = Some((which.name, 4 * Exposures::EXPOSURE_WORDS));
    for (i, (name, doc)) in EACH.into_iter().enumerate() {
        let place = place(exposures, Exposures::HEAD_WORDS + i, index);
        let register = format!("{name}Reg");
        let nodes = match i {
            0 => converter(name, doc, &register, scale, unit) + &place.word(&register, "", false),
            _ => place.word(name, doc, true),
        };
        listing.add(name, nodes);
    }

    let (name, length) = ("ChunkStatistics", "ChunkStatisticsLength");
    let formula = format!("{}*({}+W+H)", 4 * capacity.exposures, chunk::STATISTICS_FIXED_BEATS);
    let sides = [("W", Feature::Width), ("H", Feature::Height)]
        .map(|(letter, side)| format!("<pVariable Name=\"{letter}\">{}</pVariable>", side.name()));
    let bytes = place(statistics, 0, None).children(leaf("pLength", length));
    listing.add(name, node("Register", name, "The core's statistics packet.", &[bytes]));
    listing.nodes +=
        &node("IntSwissKnife", length, "", &[sides.concat(), leaf("Formula", formula)]);
    for (port, id) in [(exposures, chunk::EXPOSURES), (statistics, chunk::STATISTICS)] {
        listing.nodes += &node("Port", port, "", &[leaf("ChunkID", format!("{id:08x}"))]);
    }
    listing
}
