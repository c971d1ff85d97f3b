//! The stream's bytes.

use hdrcam_model::camera::format::*;
use hdrcam_model::golden::HdrPixel;

use super::*;

#[test]
fn bytes_are_in_the_stated_order() {
    let picture = Image::new(2, 2, vec![[1, 2, 3], [4, 5, 6], [7, 8, 9], [10, 11, 12]]);
    assert_eq!(rgb8(&picture), (1..=12).collect::<Vec<u8>>());
    assert_eq!(bayer8(&picture), [1, 5, 8, 12]);

    let pixel = HdrPixel { radiance: [0x200f, 0x0017, 0x3fff], dominant: 3 };
    assert_eq!(log_rgb32(&Image::new(1, 1, vec![pixel])), [0x01, 0x14, 0xc0, 0xff]);

    let frames = [[0x123, 0x3ff], [1, 0x200]].map(|samples| {
        let mosaic = Arc::new(Image::new(2, 1, samples.to_vec()));
        SensorFrame { number: 0, set: 0, ticks: 1, first_line: 0, mosaic }
    });
    assert_eq!(raw16(&frames), [0x23, 1, 0xff, 3, 1, 0, 0, 2]);
}

#[test]
fn log_radiance_comes_back_within_half_a_step() {
    let logs = |i: usize| [i, i ^ 0x1555, 16_383 - i].map(|log| log as u16);
    let hdr =
        Image::from_fn(128, 128, |x, y| HdrPixel { radiance: logs(128 * y + x), dominant: 0 });
    let radiance = radiance_of_log_rgb32(&log_rgb32(&hdr), 128, 128, 0.25);
    for (i, pixel) in radiance.pixels().iter().enumerate() {
        for (c, half_step) in [3.51, 3.51, 7.51].into_iter().enumerate() {
            let log = 8191.0 + 512.0 * (f64::from(pixel[c]) * 0.25).log2();
            assert!((log - f64::from(logs(i)[c])).abs() < half_step, "{i}: {pixel:?}");
        }
    }
}

#[test]
fn a_smooth_picture_comes_back_from_its_mosaic() {
    let picture =
        Image::from_fn(WIDTH, HEIGHT, |x, y| [5 * x, 9 * y, 200 - x - y].map(|v| v as u8));
    let back = picture_of_bayer8(&bayer8(&picture), WIDTH, HEIGHT);
    for (x, y) in positions().filter(|(x, y)| (2..38).contains(x) && (2..22).contains(y)) {
        assert_eq!(back.at(x, y), picture.at(x, y), "at {x}, {y}");
    }
}
