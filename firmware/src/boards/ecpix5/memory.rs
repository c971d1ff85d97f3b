//! LiteDRAM's core as a block.

use hdrcam_bsp::{Instance, vendor_block};
use hdrcam_hdl::camera::MEMORY_ADDRESS_BITS;
use hdrcam_hdl::prelude::*;

use super::LITEDRAM_MODULE;

block! {
    /// It has a PLL of its own, and makes the clock of its port.
    pub struct Ddr3() {
        pub source: Signal<In, Clock>,
        pub locked: Signal<Out, Bit>,
        pub tested: Signal<Out, Bit>,
        pub failed: Signal<Out, Bit>,
        pub clock: Signal<Out, Clock>,
        pub command_valid: Signal<In, Bit>,
        pub command_ready: Signal<Out, Bit>,
        pub command_write: Signal<In, Bit>,
        pub command_address: Signal<In, Bits<MEMORY_ADDRESS_BITS>>,
        pub write_data: Signal<In, Bits<128>>,
        pub write_taken: Signal<Out, Bit>,
        pub read_valid: Signal<Out, Bit>,
        pub read_data: Signal<Out, Bits<128>>,
        pub a: Wire<Out> = Wire::new(15),
        pub ba: Wire<Out> = Wire::new(3),
        pub ras_n: Signal<Out, Bit>,
        pub cas_n: Signal<Out, Bit>,
        pub we_n: Signal<Out, Bit>,
        pub cke: Signal<Out, Bit>,
        pub odt: Signal<Out, Bit>,
        pub clk_p: Signal<Out, Bit>,
        pub dm: Wire<Out> = Wire::new(2),
        pub dq: Signal<InOut, Bits<16>>,
        pub dqs_p: Signal<InOut, Bits<2>>,
    }
}

vendor_block!(Ddr3 drives locked, tested, failed, clock, command_ready, write_taken, read_valid,
    read_data, a, ba, ras_n, cas_n, we_n, cke, odt, clk_p, dm, dq, dqs_p);

impl Ddr3 {
    fn instances(&self) -> String {
        let address = format!("{{{}'b0, command_address}}", 25 - MEMORY_ADDRESS_BITS);
        let port = [
            ("cmd_valid", "command_valid"),
            ("cmd_ready", "command_ready"),
            ("cmd_we", "command_write"),
            ("cmd_addr", &address),
            ("wdata_valid", "1'b1"),
            ("wdata_ready", "write_taken"),
            ("wdata_we", "16'hffff"),
            ("wdata_data", "write_data"),
            ("rdata_valid", "read_valid"),
            ("rdata_ready", "1'b1"),
            ("rdata_data", "read_data"),
        ];
        let mut core = Instance::new(LITEDRAM_MODULE, "core")
            .ports([("clk", "source"), ("rst", "1'b0"), ("pll_locked", "locked")])
            .ports([("init_done", "tested"), ("init_error", "failed"), ("user_clk", "clock")])
            // What the firmware prints is thrown away.
            .ports([
                ("uart_tx_ready", "1'b1"),
                ("uart_rx_valid", "1'b0"),
                ("uart_rx_data", "8'b0"),
            ]);
        for (name, net) in port {
            core = core.port(format!("user_port_camera_{name}"), net);
        }
        for pin in ["a", "ba", "ras_n", "cas_n", "we_n", "cke", "odt", "clk_p", "dm", "dq", "dqs_p"]
        {
            core = core.port(format!("ddram_{pin}"), pin);
        }
        core.to_string()
    }
}
