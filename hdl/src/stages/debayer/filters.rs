//! The four filters, in sixteenths. With C the centre, the other names as in the ports, and
//! G = 4C - far_across - far_down, each is twice a common part plus its own:
//!
//! | Site | Common | Estimate | Own |
//! |---|---|---|---|
//! | red, blue | G | green | 4(across + down) |
//! | red, blue | G | the other | G + 4 corners |
//! | green | G + C - corners | the colour beside | 4(across + across) + 3 far_down |
//! | green | G + C - corners | the colour above | 8 down + 3 far_across |

use crate::prelude::*;

/// The filters reach 28 times the top code, and a sign.
const HEADROOM: usize = 6;

block! {
    /// Estimates a site's two missing colours, and puts all three in order.
    ///
    /// Latency: 8 clocks.
    pub struct Filters(bits: usize) {
        pub clock: Signal<In, Clock>,
        pub blue_column: Signal<In, Bit>,
        pub blue_row: Signal<In, Bit>,
        pub centre: Wire<In> = Wire::new(bits),
        pub across: Wire<In> = Wire::new(bits + 1),
        pub down: Wire<In> = Wire::new(bits + 1),
        pub far_across: Wire<In> = Wire::new(bits + 1),
        pub far_down: Wire<In> = Wire::new(bits + 1),
        pub corners: Wire<In> = Wire::new(bits + 2),
        pub red: Wire<Out> = Wire::new(bits),
        pub green: Wire<Out> = Wire::new(bits),
        pub blue: Wire<Out> = Wire::new(bits),
        // Clock 1.
        green_site: Delay<Bit>,
        held_centre: Delay = Delay::register(bits),
        held_across: Delay = Delay::register(bits + 1),
        held_down: Delay = Delay::register(bits + 1),
        far_sum: Delay = Delay::register(bits + 2),
        peak: Delay = Delay::register(bits + HEADROOM - 1),
        far_down_thrice: Delay = Delay::register(bits + 3),
        far_across_thrice: Delay = Delay::register(bits + 3),
        // Clock 2.
        gradient: Delay = Delay::register(bits + HEADROOM),
        green_peak: Delay = Delay::register(bits + HEADROOM - 1),
        late_across: Delay = Delay::register(bits + 1),
        partner: Delay = Delay::register(bits + 1),
        late_corners: Delay = Delay::new(bits + 2, 2),
        // Clock 3.
        late_green_site: Delay<Bit> = Delay::by(2),
        common: Delay = Delay::register(bits + HEADROOM - 1),
        near_sum: Delay = Delay::register(bits + 2),
        green_far_down: Delay = Delay::new(bits + 3, 2),
        above: Delay = Delay::new(bits + 5, 2),
        diagonal: Delay = Delay::register(bits + HEADROOM),
        // Clocks 4 to 7.
        rounded: Delay = Delay::register(bits + HEADROOM - 1),
        own_part: Vec<Delay> = registers(2, bits + HEADROOM),
        sum: Vec<Delay> = registers(2, bits + HEADROOM),
        floor: Vec<Floor> = many(2, || Floor::new(bits + HEADROOM, 4)),
        estimate: Vec<Ceiling> = many(2, || Ceiling::new(bits + 1, bits)),
        // Clock 8.
        own: Delay = Delay::new(bits, Self::LATENCY - 2),
        in_blue_column: Delay<Bit> = Delay::by(Self::LATENCY - 1),
        in_blue_row: Delay<Bit> = Delay::by(Self::LATENCY - 1),
        channel: Vec<Delay> = registers(3, bits),
    }
}

impl Filters {
    pub const LATENCY: usize = 8;
}

impl Logic for Filters {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, green_site, held_centre, held_across, held_down, far_sum, peak);
        clock!(self, clock, far_down_thrice, far_across_thrice);
        self.green_site.d.next = self.blue_column.val() ^ self.blue_row.val();
        self.held_centre.d.next = self.centre.val();
        self.held_across.d.next = self.across.val();
        self.held_down.d.next = self.down.val();
        self.far_sum.d.next = self.far_across.val() + self.far_down.val();
        self.peak.d.next = self.centre.val() - self.corners.val();
        self.far_down_thrice.d.next = (self.far_down.val() << 1) + self.far_down.val();
        self.far_across_thrice.d.next = (self.far_across.val() << 1) + self.far_across.val();

        // A register's reset makes a term zero for nothing.
        clock!(self, clock, gradient, green_peak, late_across, partner, late_corners);
        clock!(self, clock, green_far_down, above);
        self.gradient.d.next = (self.held_centre.q.val() << 2) - self.far_sum.q.val();
        self.late_across.d.next = self.held_across.q.val();
        self.late_corners.d.next = self.corners.val();
        self.above.d.next = (self.held_down.q.val() << 3) + self.far_across_thrice.q.val();
        self.green_peak.d.next = 0.into();
        self.green_far_down.d.next = 0.into();
        self.partner.d.next = self.held_down.q.val();
        if self.green_site.q.val() {
            self.green_peak.d.next = self.peak.q.val();
            self.green_far_down.d.next = self.far_down_thrice.q.val();
            self.partner.d.next = self.held_across.q.val();
        }

        clock!(self, clock, late_green_site, common, near_sum, diagonal, rounded);
        self.late_green_site.d.next = self.green_site.q.val();
        self.common.d.next = self.gradient.q.val() + self.green_peak.q.val();
        self.near_sum.d.next = self.late_across.q.val() + self.partner.q.val();
        self.diagonal.d.next = self.gradient.q.val() + (self.late_corners.q.val() << 2);

        self.rounded.d.next = self.common.q.val() + 4;
        self.own_part[0].d.next = (self.near_sum.q.val() << 2) + self.green_far_down.q.val();
        self.own_part[1].d.next = self.diagonal.q.val();
        if self.late_green_site.q.val() {
            self.own_part[1].d.next = self.above.q.val();
        }
        for i in 0..2 {
            clock!(self, clock, own_part[i], sum[i], floor[i], estimate[i]);
            self.sum[i].d.next = (self.rounded.q.val() << 1) + self.own_part[i].q.val();
            self.floor[i].value.next = self.sum[i].q.val();
            self.estimate[i].value.next = self.floor[i].result.val();
        }

        clock!(self, clock, own, in_blue_column, in_blue_row, channel[0], channel[1], channel[2]);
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
