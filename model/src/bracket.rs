//! Several exposures of one scene.

use crate::fixed::format::fit;
use crate::{BayerPattern, Image, Shutter};

/// What a sensor delivers for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    /// One sample behind a colour mosaic.
    Bayer,
    /// Red, green and blue.
    Rgb,
    /// One grey sample.
    Mono,
}

/// The code values of one exposure.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Frame {
    /// A mosaic and its pattern.
    Bayer(Image<u16>, BayerPattern),
    /// Red, green and blue.
    Rgb(Image<[u16; 3]>),
    /// Grey.
    Mono(Image<u16>),
}

impl Frame {
    /// Which of the three this is.
    pub fn kind(&self) -> InputKind {
        match self {
            Self::Bayer(..) => InputKind::Bayer,
            Self::Rgb(_) => InputKind::Rgb,
            Self::Mono(_) => InputKind::Mono,
        }
    }

    /// Width and height.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Self::Bayer(image, _) | Self::Mono(image) => image.size(),
            Self::Rgb(image) => image.size(),
        }
    }

    /// Every sample, in raster order, with a pixel's channels together.
    pub fn samples(&self) -> &[u16] {
        match self {
            Self::Bayer(image, _) | Self::Mono(image) => image.pixels(),
            Self::Rgb(image) => image.pixels().as_flattened(),
        }
    }

    /// Converts each sample.
    pub fn map(&self, convert: impl Fn(u16) -> u16 + Sync) -> Self {
        match self {
            Self::Bayer(image, pattern) => Self::Bayer(image.map(|&s| convert(s)), *pattern),
            Self::Rgb(image) => Self::Rgb(image.map(|pixel| pixel.map(&convert))),
            Self::Mono(image) => Self::Mono(image.map(|&s| convert(s))),
        }
    }
}

/// One frame of a bracket.
#[derive(Clone, Debug, PartialEq)]
pub struct Exposure {
    /// What messages call it, such as its file name.
    pub name: String,
    /// Its code values.
    pub frame: Frame,
    /// Its exposure time, with any difference of aperture or gain folded in.
    pub shutter: Shutter,
}

/// Exposures of one size, kind and depth, shortest first.
#[derive(Clone, Debug, PartialEq)]
pub struct Bracket {
    exposures: Vec<Exposure>,
    bits: u32,
}

/// Why exposures do not make a bracket.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum BracketError {
    #[error("a bracket needs at least one exposure")]
    Empty,
    #[error("samples have 1 to 16 bits, not {0}")]
    Bits(u32),
    #[error("{name} is {}x{}, but {first} is {}x{}", size.0, size.1, first_size.0, first_size.1)]
    Size { name: String, size: (usize, usize), first: String, first_size: (usize, usize) },
    #[error("{name} and {first} are not both colour, both grey or both mosaics")]
    Kind { name: String, first: String },
    #[error("{name} holds the value {value}, which does not fit in {bits} bits")]
    Value { name: String, value: u16, bits: u32 },
    #[error("{name} is too small for a mosaic, which needs 3x3 samples")]
    TinyMosaic { name: String },
}

impl Bracket {
    /// Checks and sorts `exposures`, whose samples use the low `bits` bits.
    pub fn new(mut exposures: Vec<Exposure>, bits: u32) -> Result<Self, BracketError> {
        if !(1..=16).contains(&bits) {
            return Err(BracketError::Bits(bits));
        }
        let first = exposures.first().ok_or(BracketError::Empty)?;
        for exposure in &exposures {
            exposure.check_against(first, bits)?;
        }
        // Equal times are ordered by content, so that the order of the files never shows.
        exposures.sort_by(|a, b| {
            let by_time = a.shutter.seconds().total_cmp(&b.shutter.seconds());
            by_time.then_with(|| a.frame.cmp(&b.frame))
        });
        Ok(Self { exposures, bits })
    }

    /// The same bracket in 8 bits, if it is only 8-bit codes stretched to 16. Their true
    /// coarseness matters to the weights, and to what black stands for.
    pub fn unstretched(mut self) -> Self {
        const STRETCH: u16 = u16::MAX / u8::MAX as u16;
        let is_stretched =
            |e: &Exposure| e.frame.samples().iter().all(|sample| sample % STRETCH == 0);
        if self.bits == 16 && self.exposures.iter().all(is_stretched) {
            for exposure in &mut self.exposures {
                exposure.frame = exposure.frame.map(|sample| sample / STRETCH);
            }
            self.bits = 8;
        }
        self
    }

    /// The exposures, shortest first.
    pub fn exposures(&self) -> &[Exposure] {
        &self.exposures
    }

    /// Puts `change(k, frames)` in the place of each exposure of `order` in turn, so that only
    /// one more frame is ever held.
    ///
    /// # Panics
    /// If the frames then differ in size or kind.
    pub fn with_frames(
        mut self,
        order: impl IntoIterator<Item = usize>,
        mut change: impl FnMut(usize, &[Exposure]) -> Option<Frame>,
    ) -> Self {
        for k in order {
            if let Some(frame) = change(k, &self.exposures) {
                self.exposures[k].frame = frame;
            }
        }
        let is_alike =
            |e: &Exposure| (e.frame.size(), e.frame.kind()) == (self.size(), self.kind());
        assert!(self.exposures.iter().all(is_alike), "the frames no longer make a bracket");
        self
    }

    /// Their times, shortest first.
    pub fn shutters(&self) -> Vec<Shutter> {
        self.exposures.iter().map(|e| e.shutter).collect()
    }

    /// How many low bits of a sample are used.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The largest code that fits in a sample.
    pub fn top_code(&self) -> u16 {
        crate::recipe::top_code(self.bits)
    }

    /// Width and height of every exposure.
    pub fn size(&self) -> (usize, usize) {
        self.exposures[0].frame.size()
    }

    /// The kind of every exposure.
    pub fn kind(&self) -> InputKind {
        self.exposures[0].frame.kind()
    }
}

impl Exposure {
    /// Refuses an exposure that cannot share a bracket of `bits` bits with `first`.
    pub fn check_against(&self, first: &Self, bits: u32) -> Result<(), BracketError> {
        let (name, size) = (self.name.clone(), self.frame.size());
        if size != first.frame.size() {
            return Err(BracketError::Size {
                name,
                size,
                first: first.name.clone(),
                first_size: first.frame.size(),
            });
        }
        if self.frame.kind() != first.frame.kind() {
            let first = first.name.clone();
            return Err(BracketError::Kind { name, first });
        }
        if self.frame.kind() == InputKind::Bayer && size.0.min(size.1) < 3 {
            return Err(BracketError::TinyMosaic { name });
        }
        let samples = self.frame.samples();
        if !fit(samples, bits as usize) {
            let value = samples.iter().copied().fold(0, u16::max);
            return Err(BracketError::Value { name, value, bits });
        }
        Ok(())
    }
}
