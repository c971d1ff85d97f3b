//! The DDR3 controller that ISE's MIG 3.92 generates: 64 bits at 400 MHz, with 14 row bits.

use hdrcam_bsp::{Instance, vendor_block};
use hdrcam_hdl::prelude::*;

/// The name to generate the core under.
pub const MIG_MODULE: &str = "hdrcam_mig";
/// Its ports alone, for tools other than ISE.
pub const MIG_BLACK_BOX: &str = include_str!("mig_black_box.v");

block! {
    /// The core, with its two clock pads replaced by wires. It keeps the MIG's names for ports.
    #[allow(missing_docs, reason = "Xilinx's UG406 describes them")]
    pub struct Mig() {
        /// 200 MHz, from a global net.
        pub source: Signal<In, Clock>,
        pub sys_rst: Signal<In, Bit>,
        pub ui_clk: Signal<Out, Clock>,
        pub phy_init_done: Signal<Out, Bit>,
        pub app_en: Signal<In, Bit>,
        pub app_rdy: Signal<Out, Bit>,
        pub app_cmd: Wire<In> = Wire::new(3),
        pub app_addr: Wire<In> = Wire::new(28),
        pub app_wdf_wren: Signal<In, Bit>,
        pub app_wdf_end: Signal<In, Bit>,
        pub app_wdf_rdy: Signal<Out, Bit>,
        pub app_wdf_data: Signal<In, Bits<256>>,
        pub app_rd_data_valid: Signal<Out, Bit>,
        pub app_rd_data_end: Signal<Out, Bit>,
        pub app_rd_data: Signal<Out, Bits<256>>,
        pub ddr3_dq: Signal<InOut, Bits<64>>,
        pub ddr3_dqs_p: Signal<InOut, Bits<8>>,
        pub ddr3_dqs_n: Signal<InOut, Bits<8>>,
        pub ddr3_dm: Wire<Out> = Wire::new(8),
        pub ddr3_addr: Wire<Out> = Wire::new(14),
        pub ddr3_ba: Wire<Out> = Wire::new(3),
        pub ddr3_ras_n: Signal<Out, Bit>,
        pub ddr3_cas_n: Signal<Out, Bit>,
        pub ddr3_we_n: Signal<Out, Bit>,
        pub ddr3_cs_n: Signal<Out, Bit>,
        pub ddr3_reset_n: Signal<Out, Bit>,
        pub ddr3_odt: Signal<Out, Bit>,
        pub ddr3_cke: Signal<Out, Bit>,
        pub ddr3_ck_p: Signal<Out, Bit>,
        pub ddr3_ck_n: Signal<Out, Bit>,
    }
}

vendor_block!(Mig drives ui_clk, phy_init_done, app_rdy, app_wdf_rdy, app_rd_data_valid,
    app_rd_data_end, app_rd_data, ddr3_dq, ddr3_dqs_p, ddr3_dqs_n, ddr3_dm, ddr3_addr, ddr3_ba,
    ddr3_ras_n, ddr3_cas_n, ddr3_we_n, ddr3_cs_n, ddr3_reset_n, ddr3_odt, ddr3_cke, ddr3_ck_p,
    ddr3_ck_n);

const PASSED_ON: &str = "sys_rst ui_clk phy_init_done app_en app_rdy app_cmd app_addr app_wdf_wren \
    app_wdf_end app_wdf_rdy app_wdf_data app_rd_data_valid app_rd_data_end app_rd_data ddr3_dq \
    ddr3_dqs_p ddr3_dqs_n ddr3_dm ddr3_addr ddr3_ba ddr3_ras_n ddr3_cas_n ddr3_we_n ddr3_cs_n \
    ddr3_reset_n ddr3_odt ddr3_cke ddr3_ck_p ddr3_ck_n";

impl Mig {
    fn instances(&self) -> String {
        Instance::new(MIG_MODULE, "core")
            // As generated, it expects the memory's own 400 MHz.
            .number("DIVCLK_DIVIDE", 1)
            .number("RST_ACT_LOW", 0)
            .ports([("sys_clk_p", "source"), ("sys_clk_n", "1'b0")])
            .ports([("clk_ref_p", "source"), ("clk_ref_n", "1'b0"), ("app_wdf_mask", "32'b0")])
            .ports(PASSED_ON.split_whitespace().map(|name| (name, name)))
            .to_string()
    }
}
