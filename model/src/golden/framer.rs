//! Makes whole frames of any stream.

use crate::Image;

/// One beat of an AXI4-Stream video stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beat<P> {
    /// `tdata`.
    pub pixel: P,
    /// `tuser`: the first pixel of a frame.
    pub frame_start: bool,
    /// `tlast`: the last pixel of a line.
    pub line_end: bool,
}

/// The beats of a well-formed frame.
pub fn beats<P: Copy>(image: &Image<P>) -> impl Iterator<Item = Beat<P>> {
    let beat = |(i, &pixel): (usize, &P)| Beat {
        pixel,
        frame_start: i == 0,
        line_end: (i + 1) % image.width() == 0,
    };
    image.pixels().iter().enumerate().map(beat)
}

/// The frames that the core sees in `stream`. What a line or frame lacks is zero; what it has
/// too much of, or what lies between frames, is dropped.
pub fn frames<P: Copy + Default>(stream: &[Beat<P>], width: usize, height: usize) -> Vec<Image<P>> {
    let runs = stream.chunk_by(|_, next| !next.frame_start);
    let frame = |run: &[Beat<P>]| {
        let lines: Vec<_> = run.split_inclusive(|beat| beat.line_end).collect();
        Image::from_fn(width, height, |x, y| {
            let beat = lines.get(y).and_then(|line| line.get(x));
            beat.map_or_else(P::default, |beat| beat.pixel)
        })
    };
    runs.filter(|run| run[0].frame_start).map(frame).collect()
}
