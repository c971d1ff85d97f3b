//! The named values of features.

/// One value of an enumeration: its name and its word.
pub type Choice = (&'static str, u32);

macro_rules! choices {
    ($(#[doc = $doc:literal] $name:ident { $($variant:ident $text:literal = $word:literal $about:literal,)* })*) => {$(
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[repr(u32)]
        pub enum $name {
            $(#[doc = $about] $variant = $word,)*
        }

        impl $name {
            /// Each value's name and word.
            pub const CHOICES: &[Choice] = &[$(($text, $word)),*];

            /// The value that `word` stands for.
            pub fn from_word(word: u32) -> Option<Self> {
                [$(Self::$variant),*].into_iter().find(|&value| value as u32 == word)
            }
        }
    )*};
}

choices! {
    /// What the stream carries. The words are GenICam's pixel format codes.
    PixelFormat {
        Bayer8 "BayerRG8" = 0x0108_0009 "The tone-mapped picture as a mosaic, which fits 60 fps.",
        Rgb8 "RGB8" = 0x0218_0014 "The tone-mapped picture.",
        Raw10 "BayerBG10" = 0x0110_000f "The unshifted exposures one under another, shortest first.",
        LogRgb32 "LogRGB32" = 0x8220_0001 "Log radiance: 11 bits of red from bit 0, 11 of green, 10 of blue.",
    }

    /// Which exposure's moment the result shows.
    ReferenceMode {
        Exposure0 "Exposure0" = 0 "The shortest.",
        Exposure1 "Exposure1" = 1 "The next.",
        Exposure2 "Exposure2" = 2 "The next, or the longest if there are fewer.",
        Exposure3 "Exposure3" = 3 "The longest.",
        Middle "Middle" = 4 "Half the count, rounded down.",
        Newest "Newest" = 5 "The one taken last, for motion at the full rate.",
    }

    /// The merge's weights.
    Weights {
        None "None" = 0 "Debevec's hat.",
        Paper "Paper" = 1 "Bouderbane's ghost removal.",
        Adaptive "Adaptive" = 2 "Ours.",
    }

    /// Who sets the exposure times.
    AutoMode {
        Off "Off" = 0 "A host.",
        Continuous "Continuous" = 1 "The camera, by the two ends of each frame's histogram.",
    }

    /// What the monitor shows.
    DisplayMode {
        Off "Off" = 0 "Black.",
        Video "Video" = 1 "The tone-mapped picture, unless a format wider than 8 bits is streaming.",
        TestPattern "TestPattern" = 2 "Colour bars over a grey ramp.",
    }
}

impl PixelFormat {
    /// Bytes in a pixel.
    pub const fn bytes(self) -> usize {
        (self as usize >> 16 & 0xff) / 8
    }

    /// The lines in a frame of `count` exposures of `height` lines.
    pub const fn lines(self, height: usize, count: usize) -> usize {
        if matches!(self, Self::Raw10) { height * count } else { height }
    }
}

/// The bits of [`Feature::Privilege`](super::Feature::Privilege).
pub mod privilege {
    /// Others may not even read.
    pub const EXCLUSIVE: u32 = 1;
    /// Others may read.
    pub const CONTROL: u32 = 2;
}
