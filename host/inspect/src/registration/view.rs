//! A frame as registration sees it: small, grey, and with its corners or marks.

use std::sync::LazyLock;

use image::GrayImage;
use imageproc::binary_descriptors::brief::{TestPair, brief};
use imageproc::corners::corners_fast9;
use imageproc::point::Point as Pixel;
use imageproc::suppress::local_maxima;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::geometry::{Bounds, Pair};
use crate::vision::{Grey, Range, blurred, find_marks};
use crate::{Map, Point, Shot};

/// Frames are reduced to about this many pixels.
const WORKING_PIXELS: f64 = 200_000.0;
const MOST_CORNERS: usize = 500;
const MOST_MARKS: usize = 40;
/// The 8-bit codes in a natural logarithm of luminance.
const CODES_A_UNIT: f32 = 48.0;
const CORNER_THRESHOLD: u8 = 12;
/// BRIEF's patch is 31 pixels wide.
const BORDER: f64 = 16.0;
/// How far a mark's size may be from the one given.
const MARK_SLACK: f64 = 1.25;

/// Fixed, so that every frame and every run is described alike.
static TESTS: LazyLock<Vec<TestPair>> = LazyLock::new(|| {
    let mut random = SmallRng::seed_from_u64(9);
    let mut place = || random.random_range(0..15) + random.random_range(0..15);
    let mut pixel = || Pixel::new(place(), place());
    (0..256).map(|_| TestPair { p0: pixel(), p1: pixel() }).collect()
});

/// What is looked for in each frame.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sought {
    Corners,
    Marks { diameter_mm: f64 },
}

pub(super) struct View {
    pub camera: usize,
    pub name: String,
    pub grey: Grey,
    /// From the tester's coordinates to the pixels of `grey`.
    pub to_grey: Map,
    /// In the tester's coordinates.
    pub points: Vec<Point>,
    /// One for each point, unless they are marks.
    descriptors: Vec<[u128; 2]>,
}

impl View {
    pub fn new(shot: &Shot, camera: usize, to_pixels: Map, range: Range, sought: Sought) -> Self {
        let (width, height) = shot.size();
        let factor = ((width * height) as f64 / WORKING_PIXELS).sqrt().round() as usize;
        let (sharp, reduce) = shot.grey(factor, range);
        let (grey, to_grey) = (blurred(&sharp), reduce * to_pixels);
        let back = to_grey.inverse();
        let (places, descriptors) = match sought {
            Sought::Corners => corners(&grey),
            Sought::Marks { diameter_mm } => {
                let radius =
                    diameter_mm / 2.0 / back.scale_at(Bounds::of_image(grey.size()).centre());
                let marks = find_marks(&sharp, radius / MARK_SLACK..=radius * MARK_SLACK);
                (marks.iter().take(MOST_MARKS).map(|mark| mark.centre).collect(), Vec::new())
            }
        };
        let points = places.into_iter().map(|place| back.apply(place)).collect();
        Self { camera, name: shot.name.clone(), grey, to_grey, points, descriptors }
    }

    /// What it shows of the tester's plane.
    pub fn bounds(&self) -> Bounds {
        Bounds::of_image(self.grey.size()).through(&self.to_grey.inverse())
    }

    /// The length of one of its pixels in the tester's coordinates.
    pub fn pixel(&self) -> f64 {
        1.0 / self.to_grey.scale_at(self.bounds().centre())
    }

    pub fn has_corners(&self) -> bool {
        !self.descriptors.is_empty()
    }

    /// Its points, each with those of `other` that may be the same. Marks all look alike.
    pub fn matches(&self, other: &Self) -> Vec<Pair> {
        const MOST_DIFFERENT_BITS: u32 = 56;
        // A panel repeats itself, so a few are kept that are nearly as good as the best.
        const NEARLY: u32 = 12;
        const MOST_KEPT: usize = 4;
        let mut matches = Vec::new();
        for (k, &own) in self.points.iter().enumerate() {
            let Some([a, b]) = self.descriptors.get(k) else {
                matches.extend(other.points.iter().map(|&theirs| (own, theirs)));
                continue;
            };
            let bits =
                other.descriptors.iter().map(|[c, d]| (a ^ c).count_ones() + (b ^ d).count_ones());
            let mut alike: Vec<_> =
                bits.zip(&other.points).filter(|one| one.0 < MOST_DIFFERENT_BITS).collect();
            alike.sort_by_key(|one| one.0);
            let kept = alike.iter().take(MOST_KEPT).filter(|one| one.0 <= alike[0].0 + NEARLY);
            matches.extend(kept.map(|&(_, &theirs)| (own, theirs)));
        }
        matches
    }
}

/// The strongest FAST corners, with their BRIEF descriptors.
fn corners(grey: &Grey) -> (Vec<Point>, Vec<[u128; 2]>) {
    let codes = grey.pixels().iter().map(|value| (value * CODES_A_UNIT) as u8).collect();
    let image = GrayImage::from_raw(grey.width() as u32, grey.height() as u32, codes)
        .expect("the sizes agree");
    let (bounds, place) =
        (Bounds::of_image(grey.size()), |x: u32, y: u32| Point::new(x.into(), y.into()));
    let mut found = corners_fast9(&image, CORNER_THRESHOLD);
    found.retain(|corner| bounds.depth(place(corner.x, corner.y)) >= BORDER);
    let mut found = local_maxima(&found, 4);
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    let pixels: Vec<_> = found.iter().take(MOST_CORNERS).map(|c| Pixel::new(c.x, c.y)).collect();
    let (described, _) =
        brief(&image, &pixels, TESTS.len(), Some(&TESTS)).expect("they are off the border");
    let descriptors = described.iter().map(|one| [one.bits[0], one.bits[1]]).collect();
    (pixels.iter().map(|pixel| place(pixel.x, pixel.y)).collect(), descriptors)
}
