//! The four filters, in sixteenths. With C the centre, and the other names as in the ports:
//!
//! | Site | Estimate | Filter |
//! |---|---|---|
//! | red, blue | green | 2G + 4(across + down), where G = 4C - far_across - far_down |
//! | red, blue | the other | 3G + 4 corners |
//! | green | the colour beside | 2B + 8 across + far_down - 2 far_across, where B = 5C - corners |
//! | green | the colour above | 2B + 8 down + far_across - 2 far_down |

use crate::prelude::*;

/// Estimates a site's two missing colours, and puts all three in order.
///
/// Latency: 8 clocks.
#[derive(LogicBlock)]
pub struct Filters {
    pub clock: Signal<In, Clock>,
    pub blue_column: Signal<In, Bit>,
    pub blue_row: Signal<In, Bit>,
    pub centre: Wire<In>,
    pub across: Wire<In>,
    pub down: Wire<In>,
    pub far_across: Wire<In>,
    pub far_down: Wire<In>,
    pub corners: Wire<In>,
    pub red: Wire<Out>,
    pub green: Wire<Out>,
    pub blue: Wire<Out>,
    // Clock 1.
    held_centre: Delay,
    held_across: Delay,
    held_down: Delay,
    held_corners: Delay,
    near_sum: Delay,
    far_sum: Delay,
    five_centres: Delay,
    far_beside: Delay,
    far_above: Delay,
    // Clock 2.
    gradient: Delay,
    base: Delay,
    rest_beside: Delay,
    rest_above: Delay,
    // Clock 3.
    late_corners: Delay,
    half_green: Delay,
    triple: Delay,
    beside: Delay,
    above: Delay,
    // Clock 4.
    diagonal: Delay,
    // Clocks 5 to 7.
    green_site: Delay<Bit>,
    chosen: Vec<Delay>,
    rounded: Vec<Delay>,
    estimate: Vec<Clamp>,
    // Clock 8.
    own: Delay,
    in_blue_column: Delay<Bit>,
    in_blue_row: Delay<Bit>,
    channel: Vec<Delay>,
}

impl Filters {
    pub const LATENCY: usize = 8;

    pub fn new(bits: usize) -> Self {
        // The filters reach 28 times the top code, and a sign.
        let signed = bits + 6;
        Self {
            clock: Signal::default(),
            blue_column: Signal::default(),
            blue_row: Signal::default(),
            centre: Wire::new(bits),
            across: Wire::new(bits + 1),
            down: Wire::new(bits + 1),
            far_across: Wire::new(bits + 1),
            far_down: Wire::new(bits + 1),
            corners: Wire::new(bits + 2),
            red: Wire::new(bits),
            green: Wire::new(bits),
            blue: Wire::new(bits),
            held_centre: Delay::register(bits),
            held_across: Delay::register(bits + 1),
            held_down: Delay::register(bits + 1),
            held_corners: Delay::register(bits + 2),
            near_sum: Delay::new(bits + 2, 2),
            far_sum: Delay::register(bits + 2),
            five_centres: Delay::register(bits + 3),
            far_beside: Delay::register(signed),
            far_above: Delay::register(signed),
            gradient: Delay::register(signed),
            base: Delay::register(signed - 1),
            rest_beside: Delay::register(signed),
            rest_above: Delay::register(signed),
            late_corners: Delay::new(bits + 2, 2),
            half_green: Delay::new(signed - 1, 2),
            triple: Delay::register(signed),
            beside: Delay::new(signed, 2),
            above: Delay::new(signed, 2),
            diagonal: Delay::register(signed),
            green_site: Delay::by(4),
            chosen: many(2, || Delay::register(signed)),
            rounded: many(2, || Delay::register(signed)),
            estimate: many(2, || Clamp::new(signed, 4, bits, false)),
            own: Delay::new(bits, Self::LATENCY - 2),
            in_blue_column: Delay::by(Self::LATENCY - 1),
            in_blue_row: Delay::by(Self::LATENCY - 1),
            channel: many(3, || Delay::register(bits)),
        }
    }
}

impl Logic for Filters {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held_centre, held_across, held_down, held_corners);
        clock!(self, clock, near_sum, far_sum, five_centres, far_beside, far_above);
        self.held_centre.d.next = self.centre.val();
        self.held_across.d.next = self.across.val();
        self.held_down.d.next = self.down.val();
        self.held_corners.d.next = self.corners.val();
        self.near_sum.d.next = self.across.val() + self.down.val();
        self.far_sum.d.next = self.far_across.val() + self.far_down.val();
        self.five_centres.d.next = (self.centre.val() << 2) + self.centre.val();
        self.far_beside.d.next = self.far_down.val() - (self.far_across.val() << 1);
        self.far_above.d.next = self.far_across.val() - (self.far_down.val() << 1);

        clock!(self, clock, gradient, base, rest_beside, rest_above, late_corners);
        self.gradient.d.next = (self.held_centre.q.val() << 2) - self.far_sum.q.val();
        self.base.d.next = self.five_centres.q.val() - self.held_corners.q.val();
        self.rest_beside.d.next = (self.held_across.q.val() << 3) + self.far_beside.q.val();
        self.rest_above.d.next = (self.held_down.q.val() << 3) + self.far_above.q.val();
        self.late_corners.d.next = self.held_corners.q.val();

        clock!(self, clock, half_green, triple, beside, above, diagonal);
        self.half_green.d.next = self.gradient.q.val() + (self.near_sum.q.val() << 1);
        self.triple.d.next = self.gradient.q.val() + (self.gradient.q.val() << 1);
        self.beside.d.next = (self.base.q.val() << 1) + self.rest_beside.q.val();
        self.above.d.next = (self.base.q.val() << 1) + self.rest_above.q.val();
        self.diagonal.d.next = self.triple.q.val() + (self.late_corners.q.val() << 2);

        clock!(self, clock, green_site, own, in_blue_column, in_blue_row);
        self.green_site.d.next = self.blue_column.val() ^ self.blue_row.val();
        if self.green_site.q.val() {
            self.chosen[0].d.next = self.beside.q.val();
            self.chosen[1].d.next = self.above.q.val();
        } else {
            self.chosen[0].d.next = self.half_green.q.val() << 1;
            self.chosen[1].d.next = self.diagonal.q.val();
        }
        for i in 0..2 {
            clock!(self, clock, chosen[i], rounded[i], estimate[i]);
            self.rounded[i].d.next = self.chosen[i].q.val() + 8;
            self.estimate[i].value.next = self.rounded[i].q.val();
        }

        clock!(self, clock, channel[0], channel[1], channel[2]);
        self.own.d.next = self.held_centre.q.val();
        self.in_blue_column.d.next = self.blue_column.val();
        self.in_blue_row.d.next = self.blue_row.val();
        self.channel[0].d.next = self.estimate[1].result.val();
        self.channel[1].d.next = self.estimate[0].result.val();
        self.channel[2].d.next = self.estimate[1].result.val();
        if self.in_blue_column.q.val() & self.in_blue_row.q.val() {
            self.channel[2].d.next = self.own.q.val();
        } else if self.in_blue_row.q.val() {
            self.channel[1].d.next = self.own.q.val();
            self.channel[2].d.next = self.estimate[0].result.val();
        } else if self.in_blue_column.q.val() {
            self.channel[0].d.next = self.estimate[0].result.val();
            self.channel[1].d.next = self.own.q.val();
        } else {
            self.channel[0].d.next = self.own.q.val();
        }
        self.red.next = self.channel[0].q.val();
        self.green.next = self.channel[1].q.val();
        self.blue.next = self.channel[2].q.val();
    }
}
