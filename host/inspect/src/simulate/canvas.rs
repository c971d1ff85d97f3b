//! Paints shapes with smooth edges on a picture of reflectance.

use hdrcam_model::{Image, Radiance};

use crate::geometry::Bounds;
use crate::{Map, Point};

pub(super) type Colour = [f32; 3];

#[derive(Clone)]
pub(super) struct Canvas {
    pub picture: Radiance,
    /// From the plane that shapes are placed in.
    pub to_pixels: Map,
}

impl Canvas {
    pub fn new(bounds: Bounds, scale: f64, colour: impl Fn(Point) -> Colour + Sync) -> Self {
        let ((width, height), to_plane) = bounds.raster(scale);
        let row = |y: usize| {
            (0..width).map(|x| colour(to_plane.apply(Point::new(x as f64, y as f64)))).collect()
        };
        Self { picture: Image::from_rows(width, height, row), to_pixels: to_plane.inverse() }
    }

    /// Paints where `depth` is positive. The shape has coordinates of its own, which `place` maps
    /// to the plane, and lies within `bounds`.
    pub fn paint(
        &mut self,
        place: Map,
        bounds: Bounds,
        depth: impl Fn(Point) -> f64,
        colour: impl Fn(Point) -> Colour,
    ) {
        let (map, width) = (self.to_pixels * place, self.picture.width());
        let touched =
            bounds.through(&map).grown(1.5).shared_with(&Bounds::of_image(self.picture.size()));
        let Some(Bounds { low, high }) = touched else { return };
        let (back, scale) = (map.inverse(), map.scale_at(Point::zeros()));
        for y in low.y as usize..=high.y as usize {
            for x in low.x as usize..=high.x as usize {
                let own = back.apply(Point::new(x as f64, y as f64));
                let cover = (depth(own) * scale + 0.5).min(1.0) as f32;
                if cover > 0.0 {
                    let pixel = &mut self.picture.pixels_mut()[y * width + x];
                    pixel
                        .iter_mut()
                        .zip(colour(own))
                        .for_each(|(old, new)| *old += cover * (new - *old));
                }
            }
        }
    }

    pub fn rectangle(&mut self, place: Map, centre: Point, size: Point, colour: Colour) {
        let bounds = Bounds::around_origin(size);
        self.paint(place * Map::shift(centre), bounds, |at| bounds.depth(at), |_| colour);
    }

    pub fn disc(&mut self, centre: Point, diameter: f64, colour: Colour) {
        self.line(centre, centre, diameter, colour);
    }

    pub fn line(&mut self, from: Point, to: Point, width: f64, colour: Colour) {
        let way = to - from;
        let along =
            |at: Point| ((at - from).dot(&way) / way.norm_squared().max(1e-12)).clamp(0.0, 1.0);
        let depth = |at: Point| width / 2.0 - (at - from - way * along(at)).norm();
        self.paint(Map::IDENTITY, Bounds::of([from, to]).grown(width / 2.0), depth, |_| colour);
    }

    /// Seven-segment digits, centred on the origin of `place`, whose Y is up.
    pub fn digits(&mut self, place: Map, digits: &[usize], height: f64, colour: Colour) {
        const LIT: [u8; 10] = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];
        // A stroke through these passes the segments a to f, and last g.
        const ENDS: [(f64, f64); 7] = [
            (-1.0, 2.0),
            (1.0, 2.0),
            (1.0, 0.0),
            (1.0, -2.0),
            (-1.0, -2.0),
            (-1.0, 0.0),
            (-1.0, 2.0),
        ];
        for (k, &digit) in digits.iter().enumerate() {
            let middle = (k as f64 - (digits.len() - 1) as f64 / 2.0) * 3.4;
            let at = |(x, y): (f64, f64)| place.apply(Point::new(middle + x, y) * height / 4.0);
            let segments = ENDS.windows(2).map(|two| (two[0], two[1])).chain([(ENDS[5], ENDS[2])]);
            for (_, (from, to)) in
                segments.enumerate().filter(|(bit, _)| LIT[digit] >> bit & 1 == 1)
            {
                self.line(at(from), at(to), height / 7.0, colour);
            }
        }
    }
}

pub(super) fn colour_at(picture: &Radiance, pixel: Point) -> Colour {
    let taps = crate::vision::taps(picture, pixel);
    [0, 1, 2].map(|c| taps.iter().map(|(colour, weight)| colour[c] * weight).sum())
}
