//! Three channels for each exposure, whatever the input.

use hdrcam_model::InputKind;

use super::Debayer;
use crate::prelude::*;

/// A [`Debayer`] for mosaics; only wires for RGB and mono. Ports are as there.
#[derive(LogicBlock)]
#[allow(missing_docs, reason = "they are the debayer's")]
pub struct Colours {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub width: Wire<In>,
    pub pattern: Vec<Wire<In>>,
    pub room: Signal<In, Bit>,
    pub marks_in: Signal<In, Marks>,
    /// Every sample of a beat.
    pub sample: Vec<Wire<In>>,
    pub clipped: Vec<Signal<In, Bit>>,
    pub marks_out: Signal<Out, Marks>,
    pub code: Vec<Wire<Out>>,
    pub touched: Vec<Signal<Out, Bit>>,
    debayer: Optional<Debayer>,
    _rgb_codes: usize,
    _mono_codes: usize,
}

impl Colours {
    /// For a core of `shape`.
    pub fn new(shape: Shape) -> Self {
        let (count, samples) = (shape.exposures * shape.lanes, shape.samples());
        let is = |kind| usize::from(shape.input == kind);
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            width: Wire::new(bits_for(shape.beats())),
            pattern: wires(shape.exposures, 2),
            room: Signal::default(),
            marks_in: Signal::default(),
            sample: wires(samples, shape.bits),
            clipped: many(samples, Signal::default),
            marks_out: Signal::default(),
            code: wires(3 * count, shape.bits),
            touched: many(count, Signal::default),
            debayer: Optional((shape.input == InputKind::Bayer).then(|| Debayer::new(shape))),
            _rgb_codes: 3 * count * is(InputKind::Rgb),
            _mono_codes: 3 * count * is(InputKind::Mono),
        }
    }
}

impl Logic for Colours {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks_out.next = self.marks_in.val();
        for k in 0..self.touched.len() {
            self.touched[k].next = false;
        }
        for i in 0..self._rgb_codes {
            self.code[i].next = self.sample[i].val();
        }
        for i in 0..self._mono_codes {
            self.code[i].next = self.sample[i / 3].val();
        }
        for _present in 0..self.debayer.count() {
            clock!(self, clock, debayer);
            self.debayer.reset.next = self.reset.val();
            self.debayer.width.next = self.width.val();
            self.debayer.room.next = self.room.val();
            self.debayer.marks_in.next = self.marks_in.val();
            self.marks_out.next = self.debayer.marks_out.val();
            for k in 0..self.pattern.len() {
                self.debayer.pattern[k].next = self.pattern[k].val();
            }
            for k in 0..self.touched.len() {
                self.debayer.sample[k].next = self.sample[k].val();
                self.debayer.clipped[k].next = self.clipped[k].val();
                self.touched[k].next = self.debayer.touched[k].val();
            }
            for i in 0..self.code.len() {
                self.code[i].next = self.debayer.code[i].val();
            }
        }
    }
}
