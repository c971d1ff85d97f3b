use std::collections::HashSet;

use super::*;

const CAPACITIES: [Capacity; 2] = [
    Capacity { exposures: 2, width: 16, height: 16 },
    Capacity { exposures: 4, width: 1280, height: 1024 },
];

/// What stands between each `before` and the next `after`.
fn between<'a>(text: &'a str, before: &'a str, after: char) -> impl Iterator<Item = &'a str> {
    text.split(before).skip(1).filter_map(move |rest| rest.split(after).next())
}

#[test]
fn the_xml_defines_each_feature_once_and_every_node_that_it_names() {
    let xml = xml(Capacity::default());
    let mut defined = HashSet::new();
    for line in xml.lines().skip(2).filter(|line| !line.starts_with("<EnumEntry")) {
        if let Some(name) = between(line, " Name=\"", '"').next() {
            assert!(defined.insert(name), "{name} is defined twice");
        }
    }
    let listed: HashSet<_> = between(&xml, "<pFeature>", '<').collect();
    assert!(Feature::ALL.iter().all(|feature| listed.contains(feature.name())));
    let named: Vec<_> = between(&xml, "<p", '<').filter_map(|tag| tag.split('>').nth(1)).collect();
    assert!(named.len() > 2 * Feature::ALL.len());
    for name in named {
        assert!(defined.contains(name), "{name} is not defined");
    }
}

#[test]
fn the_zip_holds_the_xml_and_fits_the_gateware() {
    for capacity in CAPACITIES {
        let zip = zipped_xml(capacity);
        assert!(zip.len() <= LONGEST_ZIP, "{} bytes", zip.len());
        let deflated = &zip[30 + usize::from(zip[26])..];
        let inflated = miniz_oxide::inflate::decompress_to_vec(deflated).unwrap();
        assert_eq!(String::from_utf8(inflated).unwrap(), xml(capacity));
    }
}

#[test]
fn the_c_header_defines_no_name_twice_and_follows_the_capacity() {
    for capacity in CAPACITIES {
        let header = c_header(capacity);
        let mut names = HashSet::new();
        for name in between(&header, "#define ", ' ') {
            assert!(names.insert(name.trim_end_matches("(i)")), "{name} is defined twice");
        }
        assert!(header.contains(&format!("_CAMERA_WIDTH_MOST {}\n", capacity.width)));
        assert!(header.contains("_CAMERA_GEV_MAC_ADDRESS_HIGH 0x8u\n"));
        assert!(header.contains("_CAMERA_EXPOSURE_TIME(i) (0x10208u + 4u * (i))\n"));
    }
}

#[test]
fn the_manual_has_the_page_of_the_default_camera() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/registers.md");
    let page = register_page(Capacity::default());
    if std::env::var_os("HDRCAM_UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    let kept = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(kept == page, "docs/registers.md is stale: run this test with HDRCAM_UPDATE_DOCS=1");
}
