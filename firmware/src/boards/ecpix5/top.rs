//! The ECPIX-5's top level.

use hdrcam_bsp_ecp5::{ClockOutput, DdrInput, DdrOutput, InputDelay, OpenDrain, PLL_LIMITS, Pll};
use hdrcam_hdl::camera::{Blueprint, Camera};
use hdrcam_hdl::prelude::*;

use super::ethernet::Rgmii;
use super::memory::Ddr3;
use super::video::IT6613;
use crate::boards::housekeeping::Housekeeping;
use crate::boards::{CAMERA_HZ, DISPLAY_HZ, SENSOR_REFERENCE_HZ};

const OSCILLATOR_HZ: u64 = 100_000_000;
/// By nextpnr's timing model, the sensor's clock takes this much longer from C14 to the clock
/// network than from a dedicated pin. Its data must wait as long, to be sampled in the middle.
const SENSOR_CLOCK_DETOUR_PICOSECONDS: u32 = 420;

/// No two of the rates can share an oscillator, so with LiteDRAM's they take all four PLLs.
fn pll(hz: u64) -> Pll {
    Pll::new(&PLL_LIMITS.settings(OSCILLATOR_HZ, &[hz]).expect("the board's rates are possible"))
}

block! {
    pub struct Ecpix5(blueprint: &Blueprint) {
        pub clock_100: Signal<In, Clock>,
        pub uart_rx: Signal<In, Bit>,
        pub uart_tx: Signal<Out, Bit>,
        pub led_red_n: Wire<Out> = Wire::new(4),
        pub led_green_n: Wire<Out> = Wire::new(4),
        pub led_blue_n: Wire<Out> = Wire::new(4),

        pub sensor_ref_clk: Signal<Out, Bit>,
        pub sensor_reset_n: Signal<Out, Bit>,
        pub sensor_cs_n: Signal<Out, Bit>,
        pub sensor_sck: Signal<Out, Bit>,
        pub sensor_mosi: Signal<Out, Bit>,
        pub sensor_miso: Signal<In, Bit>,
        pub sensor_clk: Signal<In, Clock>,
        pub sensor_data: Wire<In> = Wire::new(10),
        pub sensor_fen: Signal<In, Bit>,
        pub sensor_len: Signal<In, Bit>,

        pub phy_reset_n: Signal<Out, Bit>,
        pub phy_mdc: Signal<Out, Bit>,
        pub phy_mdio: Signal<Out, Bit>,
        pub rgmii_tx_clk: Signal<Out, Bit>,
        pub rgmii_tx_ctl: Signal<Out, Bit>,
        pub rgmii_txd: Wire<Out> = Wire::new(4),
        pub rgmii_rx_clk: Signal<In, Clock>,
        pub rgmii_rx_ctl: Signal<In, Bit>,
        pub rgmii_rxd: Wire<In> = Wire::new(4),

        pub hdmi_clk: Signal<Out, Bit>,
        pub hdmi_de: Signal<Out, Bit>,
        pub hdmi_hsync: Signal<Out, Bit>,
        pub hdmi_vsync: Signal<Out, Bit>,
        pub hdmi_red: Wire<Out> = Wire::new(8),
        pub hdmi_green: Wire<Out> = Wire::new(8),
        pub hdmi_blue: Wire<Out> = Wire::new(8),
        pub i2c_scl: Signal<InOut, Bit>,
        pub i2c_sda: Signal<InOut, Bit>,

        pub ddram_a: Wire<Out> = Wire::new(15),
        pub ddram_ba: Wire<Out> = Wire::new(3),
        pub ddram_ras_n: Signal<Out, Bit>,
        pub ddram_cas_n: Signal<Out, Bit>,
        pub ddram_we_n: Signal<Out, Bit>,
        pub ddram_cke: Signal<Out, Bit>,
        pub ddram_odt: Signal<Out, Bit>,
        pub ddram_clk_p: Signal<Out, Bit>,
        pub ddram_dm: Wire<Out> = Wire::new(2),
        pub ddram_dq: Signal<InOut, Bits<16>>,
        pub ddram_dqs_p: Signal<InOut, Bits<2>>,

        locked: Signal<Local, Bit>,
        memory_ready: Signal<Local, Bit>,
        main_pll: Pll = pll(CAMERA_HZ),
        display_pll: Pll = pll(DISPLAY_HZ),
        sensor_pll: Pll = pll(SENSOR_REFERENCE_HZ),
        housekeeping: Housekeeping = Housekeeping::new(&IT6613),
        camera: Camera = Camera::new(blueprint),
        memory: Ddr3 = Ddr3::new(),
        ethernet: Rgmii = Rgmii::new(),
        sensor_reference: ClockOutput = ClockOutput::new(false, 0),
        sensor_video: DdrInput =
            DdrInput::new(12, InputDelay::MatchClock).later_by(SENSOR_CLOCK_DETOUR_PICOSECONDS),
        /// Until then the input registers hold zeros, which would look like a frame.
        has_sampled: Delay<Bit> = Delay::by(3),
        video_clock: ClockOutput = ClockOutput::new(true, 0),
        video_word: Delay = Delay::register(27),
        video: DdrOutput = DdrOutput::new(27),
        scl: OpenDrain = OpenDrain::new(),
        sda: OpenDrain = OpenDrain::new(),
    }
}

impl Logic for Ecpix5 {
    #[hdl_gen]
    fn update(&mut self) {
        self.main_pll.source.next = self.clock_100.val();
        self.display_pll.source.next = self.clock_100.val();
        self.sensor_pll.source.next = self.clock_100.val();
        self.memory.source.next = self.clock_100.val();
        self.camera.clk.next = self.main_pll.clock[0].val();
        self.housekeeping.clock.next = self.main_pll.clock[0].val();
        self.locked.next = self.main_pll.locked.val()
            & self.display_pll.locked.val()
            & self.sensor_pll.locked.val()
            & self.memory.locked.val();
        self.memory_ready.next = self.memory.tested.val() & !self.memory.failed.val();
        self.housekeeping.clocks_locked.next = self.locked.val();
        self.housekeeping.memory_ready.next = self.memory_ready.val();
        self.camera.reset.next = self.housekeeping.camera_reset.val();
        self.camera.skip_millisecond.next = false;
        self.camera.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.camera.uart_tx.val();
        self.phy_reset_n.next = self.housekeeping.chips_reset_n.val();
        self.phy_mdc.next = self.housekeeping.mdc.val();
        self.phy_mdio.next = self.housekeeping.mdio.val();
        self.led_red_n.next = (bits::<64>(0) + self.locked.val())
            | ((bits::<64>(0) + self.memory_ready.val()) << 1)
            | ((bits::<64>(0) + self.housekeeping.video_ready.val()) << 2)
            | 8;
        self.led_green_n.next = !self.camera.status.val();
        self.led_blue_n.next = 0xf.into();
        if self.memory.failed.val() {
            self.led_blue_n.next = 0xd.into();
        }

        self.sensor_reference.clock.next = self.sensor_pll.clock[0].val();
        self.sensor_ref_clk.next = self.sensor_reference.pin.val();
        self.sensor_reset_n.next = self.camera.sensor_reset_n.val();
        self.sensor_cs_n.next = self.camera.sensor_cs_n.val();
        self.sensor_sck.next = self.camera.sensor_sck.val();
        self.sensor_mosi.next = self.camera.sensor_mosi.val();
        self.camera.sensor_miso.next = self.sensor_miso.val();
        clock!(self, sensor_clk, sensor_video, has_sampled);
        self.has_sampled.d.next = true;
        self.sensor_video.pins.next = self.sensor_data.val()
            | ((bits::<64>(0) + self.sensor_fen.val()) << 10)
            | ((bits::<64>(0) + self.sensor_len.val()) << 11);
        self.camera.sensor_clk.next = self.sensor_clk.val();
        self.camera.sensor_data.next = self.sensor_video.first.val();
        self.camera.sensor_fen.next =
            (self.sensor_video.first.val() & 0x400).any() | !self.has_sampled.q.val();
        self.camera.sensor_len.next = (self.sensor_video.first.val() & 0x800).any();

        self.ethernet.clock.next = self.main_pll.clock[0].val();
        self.ethernet.txd.next = self.camera.gmii_txd.val();
        self.ethernet.tx_en.next = self.camera.gmii_tx_en.val();
        self.rgmii_tx_clk.next = self.ethernet.tx_clock_pin.val();
        self.rgmii_txd.next = self.ethernet.tx_pins.val();
        self.rgmii_tx_ctl.next = (self.ethernet.tx_pins.val() >> 4).any();
        self.ethernet.rx_clock.next = self.rgmii_rx_clk.val();
        self.ethernet.rx_pins.next =
            self.rgmii_rxd.val() | ((bits::<64>(0) + self.rgmii_rx_ctl.val()) << 4);
        self.camera.gmii_rx_clk.next = self.rgmii_rx_clk.val();
        self.camera.gmii_rxd.next = self.ethernet.rxd.val();
        self.camera.gmii_rx_dv.next = self.ethernet.rx_dv.val();
        self.camera.gmii_rx_er.next = self.ethernet.rx_er.val();

        self.camera.display_clk.next = self.display_pll.clock[0].val();
        self.video_clock.clock.next = self.display_pll.clock[0].val();
        self.video_word.clock.next = self.display_pll.clock[0].val();
        self.video.clock.next = self.display_pll.clock[0].val();
        self.camera.display_attached.next = self.housekeeping.video_ready.val();
        self.video_word.d.next = self.camera.display_blue.val()
            | (self.camera.display_green.val() << 8)
            | (self.camera.display_red.val() << 16)
            | ((bits::<64>(0) + self.camera.display_enable.val()) << 24)
            | ((bits::<64>(0) + self.camera.display_hsync.val()) << 25)
            | ((bits::<64>(0) + self.camera.display_vsync.val()) << 26);
        self.video.first.next = self.video_word.q.val();
        self.video.second.next = self.video_word.q.val();
        self.hdmi_clk.next = self.video_clock.pin.val();
        self.hdmi_blue.next = self.video.pins.val();
        self.hdmi_green.next = self.video.pins.val() >> 8;
        self.hdmi_red.next = self.video.pins.val() >> 16;
        self.hdmi_de.next = ((self.video.pins.val() >> 24) & 1).any();
        self.hdmi_hsync.next = ((self.video.pins.val() >> 25) & 1).any();
        self.hdmi_vsync.next = (self.video.pins.val() >> 26).any();
        Signal::<InOut, Bit>::link(&mut self.i2c_scl, &mut self.scl.pin);
        Signal::<InOut, Bit>::link(&mut self.i2c_sda, &mut self.sda.pin);
        self.scl.released.next = self.housekeeping.scl.val();
        self.sda.released.next = self.housekeeping.sda.val();
        self.housekeeping.sda_level.next = self.sda.level.val();

        self.camera.memory_clk.next = self.memory.clock.val();
        self.memory.command_valid.next = self.camera.memory_command_valid.val();
        self.memory.command_write.next = self.camera.memory_command_write.val();
        self.memory.command_address.next = self.camera.memory_command_address.val();
        self.memory.write_data.next = self.camera.memory_write_data.val();
        self.camera.memory_command_ready.next = self.memory.command_ready.val();
        self.camera.memory_write_taken.next = self.memory.write_taken.val();
        self.camera.memory_read_valid.next = self.memory.read_valid.val();
        self.camera.memory_read_data.next = self.memory.read_data.val();
        self.ddram_a.next = self.memory.a.val();
        self.ddram_ba.next = self.memory.ba.val();
        self.ddram_ras_n.next = self.memory.ras_n.val();
        self.ddram_cas_n.next = self.memory.cas_n.val();
        self.ddram_we_n.next = self.memory.we_n.val();
        self.ddram_cke.next = self.memory.cke.val();
        self.ddram_odt.next = self.memory.odt.val();
        self.ddram_clk_p.next = self.memory.clk_p.val();
        self.ddram_dm.next = self.memory.dm.val();
        Signal::<InOut, Bits<16>>::link(&mut self.ddram_dq, &mut self.memory.dq);
        Signal::<InOut, Bits<2>>::link(&mut self.ddram_dqs_p, &mut self.memory.dqs_p);
    }
}
