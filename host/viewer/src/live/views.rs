//! The pictures that can be made of a frame.

use std::sync::LazyLock;

use hdrcam_algorithms::contribution_map;
use hdrcam_algorithms::tone::{Look, tone_map};
use hdrcam_link::{Frame, Replica};
use hdrcam_model::camera::format::picture_of_bayer8;
use hdrcam_model::{Deghost, Image, LUMINANCE, Levels, Response, Srgb8, Tone};
use hdrcam_protocol::camera::sensor::BITS;
use serde::{Deserialize, Serialize};

/// The sRGB code of each of a sensor's levels.
static ENCODED: LazyLock<[u8; 1 << BITS]> = LazyLock::new(|| {
    let top = f64::from((1 << BITS) - 1);
    std::array::from_fn(|level| (255.0 * Response::Srgb.code(level as f64 / top)).round() as u8)
});

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    #[default]
    Picture,
    Exposure,
    Contribution,
    Split,
}

/// What a page wants to see. Places are parts of the picture's width and height.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Wish {
    /// The number of the frame that it has.
    pub after: u64,
    view: View,
    exposure: usize,
    /// Ghost removal is off left of this.
    split: f64,
    /// It wants to know where the ghosts are.
    pub seeks: bool,
    x: Option<f64>,
    y: Option<f64>,
}

/// The pixel under the pointer.
#[derive(Serialize)]
pub struct Probe {
    place: [usize; 2],
    radiance: [f32; 3],
    luminance: f64,
    dominant: Option<u8>,
}

pub struct Rendering {
    /// The plain picture takes the place of what the frame's format cannot give.
    pub view: View,
    pub picture: Srgb8,
    pub probe: Option<Probe>,
}

impl Wish {
    pub fn needs_raw(&self) -> bool {
        self.view != View::Picture || self.x.is_some()
    }

    pub fn render(&self, frame: &Frame, replica: &Replica) -> Option<Rendering> {
        if let Some(picture) = frame.picture() {
            return Some(Rendering { view: View::Picture, picture, probe: None });
        }
        if let Some(radiance) = frame.radiance() {
            let probe = self
                .place(radiance.size())
                .map(|[x, y]| Probe::new([x, y], radiance.at(x, y), None));
            let picture = tone_map(&radiance, &look(replica));
            return Some(Rendering { view: View::Picture, picture, probe });
        }
        let picture = match self.view {
            View::Picture => replica.merge(frame)?.display,
            View::Exposure => exposure(frame, self.exposure, replica.settings.levels)?,
            View::Contribution => {
                let dominant = replica.merge(frame)?.hdr.map(|pixel| pixel.dominant);
                contribution_map(&dominant, frame.shutters().len())
            }
            View::Split => self.split(frame, replica)?,
        };
        let probe = self.place(picture.size()).and_then(|place| probe(frame, replica, place));
        Some(Rendering { view: self.view, picture, probe })
    }

    fn place(&self, (width, height): (usize, usize)) -> Option<[usize; 2]> {
        let along = |part: f64, side: usize| ((part * side as f64) as usize).min(side - 1);
        Some([along(self.x?, width), along(self.y?, height)])
    }

    /// If the camera removes no ghosts, the right side has the default weights.
    fn split(&self, frame: &Frame, replica: &Replica) -> Option<Srgb8> {
        let (width, own) = (frame.size().0, replica.settings.deghost);
        let edge = ((self.split * width as f64).round() as usize).min(width);
        let side = |deghost, columns| {
            let mut replica = replica.clone();
            replica.settings.deghost = deghost;
            replica.merge_around(frame, columns)
        };
        let (_, off) = side(Deghost::None, 0..edge)?;
        let (first, on) =
            side(if own == Deghost::None { Deghost::Adaptive } else { own }, edge..width)?;
        let (off, on) = (off.display, on.display);
        let rows = (0..on.height()).flat_map(|y| [&off.row(y)[..edge], &on.row(y)[edge - first..]]);
        Some(Image::new(width, on.height(), rows.collect::<Vec<_>>().concat()))
    }
}

fn probe(frame: &Frame, replica: &Replica, [x, y]: [usize; 2]) -> Option<Probe> {
    let (first, merged) = replica.merge_around(frame, x..x + 1)?;
    let pixel = merged.hdr.at(x - first, y);
    let radiance = Replica::radiance(&Image::new(1, 1, vec![pixel])).at(0, 0);
    Some(Probe::new([x, y], radiance, Some(pixel.dominant)))
}

impl Probe {
    fn new(place: [usize; 2], radiance: [f32; 3], dominant: Option<u8>) -> Self {
        let luminance = (0..3).map(|c| LUMINANCE[c] * f64::from(radiance[c])).sum();
        Self { place, radiance, luminance, dominant }
    }
}

/// The camera's key and white point, for frames that come as radiance.
fn look(replica: &Replica) -> Look {
    let ratio = |stops: u16| {
        (f64::from(stops) / f64::from(1 << hdrcam_model::fixed::format::LOG_FRACTION)).exp2()
    };
    let (key, white) = (1.0 / ratio(replica.settings.key), ratio(replica.settings.white_point));
    Look { tone: Tone { key, white, ..Tone::default() }, ..Look::default() }
}

/// Exposure `k`, or the longest, as an ordinary camera with no white balance would show it.
fn exposure(frame: &Frame, k: usize, Levels { black, white }: Levels) -> Option<Srgb8> {
    let mosaics = frame.mosaics()?;
    let mosaic = mosaics.get(k).or(mosaics.last())?;
    let (top, range) = (ENCODED.len() - 1, usize::from(white.saturating_sub(black).max(1)));
    let codes: Vec<_> = (0..=top)
        .map(|raw| ENCODED[(raw.saturating_sub(black.into()) * top / range).min(top)])
        .collect();
    let bytes: Vec<_> = mosaic.samples().iter().map(|&raw| codes[top.min(raw.into())]).collect();
    let (width, height) = mosaic.size();
    // The sensor's mosaic is the stream's with red and blue exchanged.
    let mut picture = picture_of_bayer8(&bytes, width, height);
    picture.pixels_mut().iter_mut().for_each(|pixel| pixel.swap(0, 2));
    Some(picture)
}
