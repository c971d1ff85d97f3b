//! The map in other languages: GenICam XML, C and Markdown.

mod genicam;
mod header;
mod nodes;
mod page;
mod zip;

pub use genicam::xml;
pub use header::c_header;
pub use page::{register_page, register_page_of};

use super::{Capacity, Category, Feature};

/// The most that [`zipped_xml`] may take, since the gateware stores it.
pub const LONGEST_ZIP: usize = 8 << 10;

/// The GenICam XML of a camera of `capacity`, as the zip file that the camera holds.
/// The same capacity always gives the same bytes.
pub fn zipped_xml(capacity: Capacity) -> Vec<u8> {
    zip::of_one_file("hdrcam.xml", xml(capacity).as_bytes())
}

/// The categories in the order of their listing, with their GenICam names.
const CATEGORIES: [(Category, &str); 7] = [
    (Category::Device, "DeviceControl"),
    (Category::Acquisition, "AcquisitionControl"),
    (Category::Image, "ImageFormatControl"),
    (Category::Merge, "MergeControl"),
    (Category::Tone, "ToneControl"),
    (Category::Counters, "Counters"),
    (Category::Transport, "TransportLayerControl"),
];

fn features_of(category: Category) -> impl Iterator<Item = Feature> {
    Feature::ALL.iter().copied().filter(move |feature| feature.info().category == category)
}

#[cfg(test)]
mod tests;
