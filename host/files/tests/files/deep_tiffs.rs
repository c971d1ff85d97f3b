//! TIFFs of unusual depths and kinds.

use hdrcam_model::Image;

use crate::fixtures::*;
use crate::tiff_builder::*;

#[test]
fn ten_to_fourteen_bits_are_read_as_they_are_stored() {
    let folder = Folder::new();
    for (bits, planes) in [(10, 1), (12, 1), (12, 3), (14, 1), (14, 3)] {
        let codes = Image::from_fn(9, 3, |x, y| ((x * 7919 + y * 613) % (1 << bits)) as u16);
        let plain = Tiff::new(&codes, planes, bits);
        // In PackBits, a count precedes each run of plain bytes.
        let rows = plain.strip.chunks(plain.strip.len() / 3);
        let runs = rows.flat_map(|row| [&[row.len() as u8 - 1], row].concat()).collect();
        for tiff in [plain.clone(), plain.shorts(COMPRESSION, &[32773]).stored_as(runs)] {
            let loaded = read_with(&[folder.write("a.tif", tiff.file())], &timed("1")).unwrap();
            assert_eq!(loaded.bracket.bits(), u32::from(bits));
            assert_eq!(loaded.bracket.exposures()[0].frame.samples(), codes.pixels());
        }
    }
}

#[test]
fn twelve_bits_are_stretched_beside_sixteen() {
    let folder = Folder::new();
    let files = [(12, 1365), (16, 21_845)].map(|(bits, code)| {
        folder
            .write(&format!("{bits}.tif"), Tiff::new(&Image::new(1, 1, vec![code]), 1, bits).file())
    });
    let bracket = read_with(&files, &timed("1,2")).unwrap().bracket;
    assert!(bracket.exposures().iter().all(|exposure| exposure.frame.samples() == [21_845]));
}

#[test]
fn other_kinds_are_refused_with_the_cause_and_a_way_out() {
    let (folder, codes) = (Folder::new(), Image::new(4, 1, vec![1; 4]));
    for (tiff, cause) in [
        (Tiff::new(&codes, 1, 16).shorts(SAMPLE_FORMAT, &[2]), "signed"),
        (Tiff::new(&codes, 1, 16).shorts(SAMPLE_FORMAT, &[3]), "floats"),
        (Tiff::new(&codes, 1, 16).shorts(BITS, &[32]), "32 bits"),
        (Tiff::new(&codes, 1, 4), "4 bits"),
        (Tiff::new(&codes, 1, 12).shorts(PREDICTOR, &[2]), "12-bit"),
        (Tiff::new(&Image::new(3, 1, vec![1; 3]), 3, 8).shorts(PHOTOMETRIC, &[8]), "Lab"),
        (Tiff::new(&codes, 1, 8).shorts(COMPRESSION, &[34712]), "compression 34712"),
    ] {
        let result = read_with(&[folder.write("a.tif", tiff.file())], &timed("1"));
        assert_refused(result, &["a.tif", cause, "save it as a PNG"]);
    }
}
