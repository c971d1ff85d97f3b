(* blackbox *)
module hdrcam_mig #(
    parameter DIVCLK_DIVIDE = 2, RST_ACT_LOW = 1
) (
    input sys_clk_p, sys_clk_n, clk_ref_p, clk_ref_n, sys_rst,
    output ui_clk, phy_init_done,
    input app_en, app_wdf_wren, app_wdf_end,
    input [2:0] app_cmd,
    input [27:0] app_addr,
    input [255:0] app_wdf_data,
    input [31:0] app_wdf_mask,
    output app_rdy, app_wdf_rdy, app_rd_data_valid, app_rd_data_end,
    output [255:0] app_rd_data,
    inout [63:0] ddr3_dq,
    inout [7:0] ddr3_dqs_p, ddr3_dqs_n,
    output [7:0] ddr3_dm,
    output [13:0] ddr3_addr,
    output [2:0] ddr3_ba,
    output ddr3_ras_n, ddr3_cas_n, ddr3_we_n, ddr3_cs_n, ddr3_reset_n, ddr3_odt, ddr3_cke,
    output ddr3_ck_p, ddr3_ck_n
);
endmodule
