//! Mosaics, on every engine.

use hdrcam_model::{BayerPattern, Image};

use crate::support::*;

const NAMES: [&str; 4] = ["rggb", "grbg", "gbrg", "bggr"];

fn merge(mosaic: Image<u16>, pattern: &str, engine: &str) -> Image<[f32; 3]> {
    let flags = format!("--bayer {pattern} --bits 10 --engine {engine}");
    Folder::with_mosaics(&[(1.0 / 1023.0, mosaic)]).merge(&flags).0
}

#[test]
fn a_flat_colour_is_right_to_the_last_row_and_column_for_every_pattern_size_and_crop() {
    let whole = BayerPattern::Rggb.mosaic(&Image::from_fn(12, 12, |_, _| [700, 300, 90]));
    for engine in ENGINES {
        // Cropping one column or row gives each of the other patterns.
        for (phase, size) in [(8, 6), (7, 5), (3, 3), (4, 9)].into_iter().enumerate() {
            let crop =
                Image::from_fn(size.0, size.1, |x, y| whole.at(x + phase % 2, y + phase / 2));
            for &pixel in merge(crop, NAMES[phase], engine).pixels() {
                assert_near(
                    pixel,
                    [700.0, 300.0, 90.0],
                    0.003,
                    &format!("{engine} {}", NAMES[phase]),
                );
            }
        }
    }
}

#[test]
fn a_bright_point_stays_at_its_coordinates() {
    for engine in ENGINES {
        for (name, point) in NAMES.into_iter().zip([(6, 4), (6, 4), (0, 0), (12, 8)]) {
            let mosaic = Image::from_fn(13, 9, |x, y| if (x, y) == point { 900 } else { 50 });
            let sums = merge(mosaic, name, engine).map(|pixel| pixel.iter().sum::<f32>() as u32);
            let brightest = (0..13 * 9).max_by_key(|&i| sums.pixels()[i]).unwrap();
            assert_eq!((brightest % 13, brightest / 13), point, "{engine} {name}");
        }
    }
}

#[test]
fn a_headerless_raw_of_14_bits_is_rounded_with_a_notice() {
    let folder = Folder::new();
    let mosaic = BayerPattern::Gbrg.mosaic(&Image::from_fn(6, 4, |_, _| [4600_u16, 8600, 2600]));
    let bytes: Vec<u8> = mosaic.pixels().iter().flat_map(|sample| sample.to_le_bytes()).collect();
    std::fs::write(folder.path("a.raw"), bytes).unwrap();
    for engine in ["float", "model"] {
        let flags = "--size 6x4 --bayer GBRG --bits 14 --black 600 --white 16000 --times 1/15400";
        let (_, said) = succeeds(
            &mut folder.hdrcam(&format!("merge a.raw -o out.pfm --engine {engine} {flags}")),
        );
        assert_eq!(said.contains("14-bit samples are rounded"), engine == "model", "{said}");
        let radiance = hdrcam_files::read_radiance(&folder.path("out.pfm")).unwrap();
        assert_near(radiance.at(2, 2), [4000.0, 8000.0, 2000.0], 0.005, engine);
    }
}

/// The figures are printed with `--nocapture`.
#[test]
fn the_debayer_reaches_its_scores_on_kodak_images() {
    let Some(kodak) = real_data("bayer/kodak") else { return };
    for (name, least) in [("kodim01", 31.8), ("kodim19", 33.5), ("kodim23", 40.8)] {
        let truth = picture(&kodak.join(name).with_extension("png"));
        let mosaic = BayerPattern::Rggb.mosaic(&truth).map(|&sample| sample.into());
        let flags = "--bayer rggb --bits 8 --engine rtl";
        let (result, _) = Folder::with_mosaics(&[(1.0 / 255.0, mosaic)]).merge(flags);
        let inner =
            (4..truth.height() - 4).flat_map(|y| (4..truth.width() - 4).map(move |x| (x, y)));
        let error = |(x, y)| {
            [0, 1, 2].map(|c| f64::from(result.at(x, y)[c]) - f64::from(truth.at(x, y)[c]))
        };
        let squares: Vec<f64> = inner.flat_map(error).map(|error| error * error).collect();
        let psnr =
            10.0 * (255.0 * 255.0 * squares.len() as f64 / squares.iter().sum::<f64>()).log10();
        println!("{name}: {psnr:.2} dB");
        assert!(psnr >= least, "{name}: {psnr}");
    }
}
