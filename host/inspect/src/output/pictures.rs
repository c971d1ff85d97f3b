//! Tone-mapped crops and mosaics.

use hdrcam_algorithms::tone::{Look, ToneMapper};
use hdrcam_model::{Image, Radiance, Srgb8, Tone};
use image::{Rgb, RgbImage};
use imageproc::drawing::draw_line_segment_mut;

use super::{BoardRecord, Inspection};
use crate::compare::median_light;
use crate::{Board, Point};

const SOUND: [u8; 3] = [90, 220, 255];
const SUSPECT: [u8; 3] = [255, 50, 50];
const UNSEEN: [u8; 3] = [255, 190, 0];

/// One curve for a whole board, so that its crops can be compared by eye.
pub(super) struct Painter(ToneMapper);

impl Painter {
    pub fn new(board: &Board) -> Self {
        // Reinhard's curve with a white of 1 is a straight line, which leaves a photograph as it is.
        let (level, key, white) = match board.only_shutter {
            Some(seconds) => (1.0 / seconds, 1.0, 1.0),
            None => (median_light(board), 0.22, 8.0),
        };
        let look = Look { tone: Tone { key, white, ..Tone::default() }, ..Look::default() };
        Self(ToneMapper::new(&Image::new(1, 1, vec![[level; 3]]), &look))
    }

    pub fn paint(&self, radiance: &Radiance) -> Srgb8 {
        let (width, height) = radiance.size();
        let mut picture = Image::new(width, height, vec![[0; 3]; width * height]);
        self.0.paint(radiance, 0..height, &mut picture);
        picture
    }
}

impl Inspection<'_> {
    /// The corners of a component's box on the mosaic.
    pub(super) fn outline(&self, component: usize) -> [Point; 4] {
        let own = &self.layout.components[component];
        let map = self.board.to_mosaic * own.to_cad(self.board.is_clockwise);
        own.body().grown(0.3).corners().map(|corner| map.apply(corner))
    }

    /// `mosaic` with a box around each part: red if it differs, and amber if it was not seen.
    pub(super) fn marked(&self, mosaic: &Srgb8, record: &BoardRecord) -> Srgb8 {
        let (width, height) = mosaic.size();
        let samples = mosaic.pixels().as_flattened().to_vec();
        let mut image =
            RgbImage::from_raw(width as u32, height as u32, samples).expect("the sizes agree");
        let thin = (self.board.pixels_per_mm / 12.0).clamp(1.0, 3.0).round() as i32;
        for own in record.parts.iter().rev() {
            let (colour, weight) = match (own.views, own.is_suspect()) {
                (0, _) => (UNSEEN, thin),
                (_, true) => (SUSPECT, thin + 2),
                _ => (SOUND, thin),
            };
            let corners = self.outline(own.component);
            for (side, stroke) in
                (0..4).flat_map(|side| (0..weight * weight).map(move |k| (side, k)))
            {
                let nudge =
                    [stroke % weight - weight / 2, stroke / weight - weight / 2].map(f64::from);
                let end = |k: usize| {
                    (
                        (corners[k % 4].x + nudge[0]).round() as f32,
                        (corners[k % 4].y + nudge[1]).round() as f32,
                    )
                };
                draw_line_segment_mut(&mut image, end(side), end(side + 1), Rgb(colour));
            }
        }
        Image::new(width, height, image.as_chunks().0.into())
    }
}
