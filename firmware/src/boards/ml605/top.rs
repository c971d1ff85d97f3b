//! The ML605's top level.

use hdrcam_bsp_xilinx::{
    ClockBuffer, ClockManager, ClockOutput, DdrOutput, DifferentialClock, MMCM_LIMITS, Mig,
    MigAdapter, OpenDrain,
};
use hdrcam_hdl::camera::{Blueprint, Camera, Memory};
use hdrcam_hdl::prelude::*;

use super::video::{CH7301C, Dvi};
use crate::boards::housekeeping::Housekeeping;
use crate::boards::{CAMERA_HZ, DISPLAY_HZ, SENSOR_REFERENCE_HZ};

const OSCILLATOR_HZ: u64 = 200_000_000;

fn manager(rates: &[u64]) -> ClockManager {
    let settings = MMCM_LIMITS.settings(OSCILLATOR_HZ, rates);
    ClockManager::new(&settings.expect("the board's rates are possible"))
}

fn with_mig<T>(blueprint: &Blueprint, make: impl FnOnce() -> T) -> Optional<T> {
    Optional((blueprint.memory == Memory::External).then(make))
}

block! {
    pub struct Ml605(blueprint: &Blueprint) {
        pub clock_200_p: Signal<In, Clock>,
        pub clock_200_n: Signal<In, Clock>,
        pub uart_rx: Signal<In, Bit>,
        pub uart_tx: Signal<Out, Bit>,
        pub led: Wire<Out> = Wire::new(8),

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
        pub gmii_gtx_clk: Signal<Out, Bit>,
        pub gmii_txd: Wire<Out> = Wire::new(8),
        pub gmii_tx_en: Signal<Out, Bit>,
        pub gmii_tx_er: Signal<Out, Bit>,
        pub gmii_rx_clk: Signal<In, Clock>,
        pub gmii_rxd: Wire<In> = Wire::new(8),
        pub gmii_rx_dv: Signal<In, Bit>,
        pub gmii_rx_er: Signal<In, Bit>,

        pub dvi_reset_n: Signal<Out, Bit>,
        pub dvi_clk_p: Signal<Out, Bit>,
        pub dvi_clk_n: Signal<Out, Bit>,
        pub dvi_de: Signal<Out, Bit>,
        pub dvi_hsync: Signal<Out, Bit>,
        pub dvi_vsync: Signal<Out, Bit>,
        pub dvi_data: Wire<Out> = Wire::new(12),
        pub i2c_scl: Signal<InOut, Bit>,
        pub i2c_sda: Signal<InOut, Bit>,

        pub ddr3_dq: Optional<Signal<InOut, Bits<64>>> = with_mig(blueprint, Signal::default),
        pub ddr3_dqs_p: Optional<Signal<InOut, Bits<8>>> = with_mig(blueprint, Signal::default),
        pub ddr3_dqs_n: Optional<Signal<InOut, Bits<8>>> = with_mig(blueprint, Signal::default),
        pub ddr3_dm: Optional<Wire<Out>> = with_mig(blueprint, || Wire::new(8)),
        pub ddr3_addr: Optional<Wire<Out>> = with_mig(blueprint, || Wire::new(14)),
        pub ddr3_ba: Optional<Wire<Out>> = with_mig(blueprint, || Wire::new(3)),
        pub ddr3_ras_n: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_cas_n: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_we_n: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_cs_n: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_reset_n: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_odt: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_cke: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_ck_p: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),
        pub ddr3_ck_n: Optional<Signal<Out, Bit>> = with_mig(blueprint, Signal::default),

        locked: Signal<Local, Bit>,
        memory_ready: Signal<Local, Bit>,
        oscillator: DifferentialClock = DifferentialClock::new(),
        main_clocks: ClockManager = manager(&[CAMERA_HZ]),
        video_clocks: ClockManager = manager(&[DISPLAY_HZ, SENSOR_REFERENCE_HZ]),
        sensor_clock: ClockBuffer = ClockBuffer::new(),
        receive_clock: ClockBuffer = ClockBuffer::new(),
        housekeeping: Housekeeping = Housekeeping::new(&CH7301C),
        camera: Camera = Camera::new(blueprint),
        adapter: Optional<MigAdapter> = with_mig(blueprint, MigAdapter::new),
        mig: Optional<Mig> = with_mig(blueprint, Mig::new),
        sensor_reference: ClockOutput = ClockOutput::new(false),
        transmit_clock: ClockOutput = ClockOutput::new(true),
        transmit: DdrOutput = DdrOutput::new(9),
        dvi: Dvi = Dvi::new(),
        scl: OpenDrain = OpenDrain::new(),
        sda: OpenDrain = OpenDrain::new(),
    }
}

impl Logic for Ml605 {
    #[hdl_gen]
    fn update(&mut self) {
        self.oscillator.positive.next = self.clock_200_p.val();
        self.oscillator.negative.next = self.clock_200_n.val();
        self.main_clocks.source.next = self.oscillator.clock.val();
        self.video_clocks.source.next = self.oscillator.clock.val();
        self.camera.clk.next = self.main_clocks.clock[0].val();
        self.housekeeping.clock.next = self.main_clocks.clock[0].val();
        self.locked.next = self.main_clocks.locked.val() & self.video_clocks.locked.val();
        self.housekeeping.clocks_locked.next = self.locked.val();
        self.camera.reset.next = self.housekeeping.camera_reset.val();
        self.camera.skip_millisecond.next = false;
        self.camera.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.camera.uart_tx.val();
        self.phy_reset_n.next = self.housekeeping.chips_reset_n.val();
        self.phy_mdc.next = self.housekeeping.mdc.val();
        self.phy_mdio.next = self.housekeeping.mdio.val();

        self.sensor_reference.clock.next = self.video_clocks.clock[1].val();
        self.sensor_ref_clk.next = self.sensor_reference.pin.val();
        self.sensor_reset_n.next = self.camera.sensor_reset_n.val();
        self.sensor_cs_n.next = self.camera.sensor_cs_n.val();
        self.sensor_sck.next = self.camera.sensor_sck.val();
        self.sensor_mosi.next = self.camera.sensor_mosi.val();
        self.camera.sensor_miso.next = self.sensor_miso.val();
        self.sensor_clock.pin.next = self.sensor_clk.val();
        self.camera.sensor_clk.next = self.sensor_clock.clock.val();
        self.camera.sensor_data.next = self.sensor_data.val();
        self.camera.sensor_fen.next = self.sensor_fen.val();
        self.camera.sensor_len.next = self.sensor_len.val();

        self.transmit_clock.clock.next = self.main_clocks.clock[0].val();
        self.transmit.clock.next = self.main_clocks.clock[0].val();
        self.transmit.first.next =
            self.camera.gmii_txd.val() | ((bits::<64>(0) + self.camera.gmii_tx_en.val()) << 8);
        self.transmit.second.next =
            self.camera.gmii_txd.val() | ((bits::<64>(0) + self.camera.gmii_tx_en.val()) << 8);
        self.gmii_gtx_clk.next = self.transmit_clock.pin.val();
        self.gmii_txd.next = self.transmit.pins.val();
        self.gmii_tx_en.next = (self.transmit.pins.val() >> 8).any();
        self.gmii_tx_er.next = false;
        self.receive_clock.pin.next = self.gmii_rx_clk.val();
        self.camera.gmii_rx_clk.next = self.receive_clock.clock.val();
        self.camera.gmii_rxd.next = self.gmii_rxd.val();
        self.camera.gmii_rx_dv.next = self.gmii_rx_dv.val();
        self.camera.gmii_rx_er.next = self.gmii_rx_er.val();

        self.camera.display_clk.next = self.video_clocks.clock[0].val();
        self.camera.display_attached.next = self.housekeeping.video_ready.val();
        self.dvi.clock.next = self.video_clocks.clock[0].val();
        self.dvi.red.next = self.camera.display_red.val();
        self.dvi.green.next = self.camera.display_green.val();
        self.dvi.blue.next = self.camera.display_blue.val();
        self.dvi.enable.next = self.camera.display_enable.val();
        self.dvi.hsync.next = self.camera.display_hsync.val();
        self.dvi.vsync.next = self.camera.display_vsync.val();
        self.dvi_reset_n.next = self.housekeeping.chips_reset_n.val();
        self.dvi_clk_p.next = self.dvi.true_pin.val();
        self.dvi_clk_n.next = self.dvi.complement_pin.val();
        self.dvi_data.next = self.dvi.pins.val();
        self.dvi_de.next = (self.dvi.pins.val() & 0x1000).any();
        self.dvi_hsync.next = (self.dvi.pins.val() & 0x2000).any();
        self.dvi_vsync.next = (self.dvi.pins.val() & 0x4000).any();
        Signal::<InOut, Bit>::link(&mut self.i2c_scl, &mut self.scl.pin);
        Signal::<InOut, Bit>::link(&mut self.i2c_sda, &mut self.sda.pin);
        self.scl.released.next = self.housekeeping.scl.val();
        self.sda.released.next = self.housekeeping.sda.val();
        self.housekeeping.sda_level.next = self.sda.level.val();

        self.memory_ready.next = true;
        for _present in 0..self.mig.count() {
            self.mig.source.next = self.oscillator.clock.val();
            self.mig.sys_rst.next = !self.locked.val();
            self.memory_ready.next = self.mig.phy_init_done.val();
            self.camera.memory_clk.next = self.mig.ui_clk.val();
            self.adapter.clock.next = self.mig.ui_clk.val();
            self.adapter.command_valid.next = self.camera.memory_command_valid.val();
            self.adapter.command_write.next = self.camera.memory_command_write.val();
            self.adapter.command_address.next = self.camera.memory_command_address.val();
            self.adapter.write_data.next = self.camera.memory_write_data.val();
            self.camera.memory_command_ready.next = self.adapter.command_ready.val();
            self.camera.memory_write_taken.next = self.adapter.write_taken.val();
            self.camera.memory_read_valid.next = self.adapter.read_valid.val();
            self.camera.memory_read_data.next = self.adapter.read_data.val();
            self.mig.app_en.next = self.adapter.app_en.val();
            self.mig.app_cmd.next = self.adapter.app_cmd.val();
            self.mig.app_addr.next = self.adapter.app_addr.val();
            self.mig.app_wdf_wren.next = self.adapter.app_wdf_wren.val();
            self.mig.app_wdf_end.next = self.adapter.app_wdf_end.val();
            self.mig.app_wdf_data.next = self.adapter.app_wdf_data.val();
            self.adapter.app_rdy.next = self.mig.app_rdy.val();
            self.adapter.app_wdf_rdy.next = self.mig.app_wdf_rdy.val();
            self.adapter.app_rd_data_valid.next = self.mig.app_rd_data_valid.val();
            self.adapter.app_rd_data_end.next = self.mig.app_rd_data_end.val();
            self.adapter.app_rd_data.next = self.mig.app_rd_data.val();
            self.ddr3_dm.next = self.mig.ddr3_dm.val();
            self.ddr3_addr.next = self.mig.ddr3_addr.val();
            self.ddr3_ba.next = self.mig.ddr3_ba.val();
            self.ddr3_ras_n.next = self.mig.ddr3_ras_n.val();
            self.ddr3_cas_n.next = self.mig.ddr3_cas_n.val();
            self.ddr3_we_n.next = self.mig.ddr3_we_n.val();
            self.ddr3_cs_n.next = self.mig.ddr3_cs_n.val();
            self.ddr3_reset_n.next = self.mig.ddr3_reset_n.val();
            self.ddr3_odt.next = self.mig.ddr3_odt.val();
            self.ddr3_cke.next = self.mig.ddr3_cke.val();
            self.ddr3_ck_p.next = self.mig.ddr3_ck_p.val();
            self.ddr3_ck_n.next = self.mig.ddr3_ck_n.val();
            Signal::<InOut, Bits<64>>::join(&mut self.ddr3_dq, &mut self.mig.ddr3_dq);
            Signal::<InOut, Bits<8>>::join(&mut self.ddr3_dqs_p, &mut self.mig.ddr3_dqs_p);
            Signal::<InOut, Bits<8>>::join(&mut self.ddr3_dqs_n, &mut self.mig.ddr3_dqs_n);
        }
        self.housekeeping.memory_ready.next = self.memory_ready.val();
        self.led.next = self.camera.status.val()
            | ((bits::<64>(0) + self.locked.val()) << 4)
            | ((bits::<64>(0) + self.memory_ready.val()) << 5)
            | ((bits::<64>(0) + self.housekeeping.video_ready.val()) << 6);
    }
}
