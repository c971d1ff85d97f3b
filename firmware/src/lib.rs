//! Synthesises and routes the generated Verilog with Yosys and nextpnr.
