//! [`hdrcam_model::float::debayer_at`], for a whole row.

use std::array::from_fn;

use hdrcam_model::{BayerPattern, Image, Levels};

use crate::vector::{max, rounded, vectorised};

/// The last row that it was given.
#[derive(Default)]
pub(super) struct Debayer {
    /// Red, green and blue above black.
    pub codes: [Vec<f32>; 3],
    pub touched: Vec<bool>,
    /// The five rows around it, mirrored by two samples at each end.
    lines: [Vec<f32>; 5],
}

impl Debayer {
    #[inline(always)]
    pub fn row(&mut self, mosaic: &Image<u16>, pattern: BayerPattern, levels: Levels, y: usize) {
        let (width, last) = (mosaic.width(), mosaic.height() - 1);
        for (i, line) in self.lines.iter_mut().enumerate() {
            line.resize(width + 4, 0.0);
            let source = mosaic.row(last - last.abs_diff((y + i).abs_diff(2)));
            line[2..]
                .iter_mut()
                .zip(source)
                .for_each(|(to, raw)| *to = raw.saturating_sub(levels.black).into());
            (line[0], line[1], line[width + 2], line[width + 3]) =
                (line[4], line[3], line[width], line[width - 1]);
        }
        self.codes.iter_mut().for_each(|plane| plane.resize(width, 0.0));
        self.touched.resize(width, false);

        let green_at = usize::from(pattern.channel_at(0, y) != 1);
        let [red, green, blue] = &mut self.codes;
        let (along, other) =
            if pattern.channel_at(green_at ^ 1, y) == 0 { (red, blue) } else { (blue, red) };
        let (along, green, other) = (&mut along[..width], &mut green[..width], &mut other[..width]);
        let (touched, white) = (&mut self.touched[..width], f32::from(levels.range()));
        let at = |dx: usize, dy: usize| &self.lines[dy][dx..][..width];
        let (centre, [left, right, up, down]) =
            (at(2, 2), [at(1, 2), at(3, 2), at(2, 1), at(2, 3)]);
        let (far, corners) =
            ([at(0, 2), at(4, 2), at(2, 0), at(2, 4)], [at(1, 1), at(3, 1), at(1, 3), at(3, 3)]);
        for x in 0..width {
            let (own, across, upright) =
                (centre[x], (left[x] + right[x]) / 2.0, (up[x] + down[x]) / 2.0);
            let (far_across, far_upright) =
                ((far[0][x] + far[1][x]) / 2.0, (far[2][x] + far[3][x]) / 2.0);
            let corner = (corners[0][x] + corners[1][x] + corners[2][x] + corners[3][x]) / 4.0;
            let (of_green, of_colour) =
                (5.0 * own - 4.0 * corner, own - (far_across + far_upright) / 2.0);
            let is_green = x & 1 == green_at;
            along[x] = if is_green {
                across + (of_green - 2.0 * far_across + far_upright) / 8.0
            } else {
                own
            };
            green[x] = if is_green { own } else { (across + upright + of_colour) / 2.0 };
            other[x] = if is_green {
                upright + (of_green - 2.0 * far_upright + far_across) / 8.0
            } else {
                corner + 0.75 * of_colour
            };
        }
        for x in 0..width {
            let most =
                |four: [&[f32]; 4]| max(max(four[0][x], four[1][x]), max(four[2][x], four[3][x]));
            touched[x] =
                max(max(centre[x], most([left, right, up, down])), max(most(far), most(corners)))
                    >= white;
        }
    }
}

/// The whole mosaic as colour. If it `keeps_clipped`, what a clipped sample went into is white.
pub fn debayered(
    mosaic: &Image<u16>,
    pattern: BayerPattern,
    levels: Levels,
    keeps_clipped: bool,
) -> Image<[u16; 3]> {
    Image::from_rows(mosaic.width(), mosaic.height(), |y| {
        let mut row = Debayer::default();
        vectorised!(row.row(mosaic, pattern, levels, y));
        let pixel = |x: usize| {
            let code = |c: usize| levels.black + rounded(row.codes[c][x], levels.range().into());
            if keeps_clipped && row.touched[x] { [levels.white; 3] } else { from_fn(code) }
        };
        (0..mosaic.width()).map(pixel).collect()
    })
}
