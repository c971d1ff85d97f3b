module EHXPLLL #(
    parameter CLKI_DIV = 1, CLKFB_DIV = 1, FEEDBK_PATH = "CLKOP",
    parameter CLKOP_DIV = 8, CLKOP_ENABLE = "ENABLED", CLKOP_CPHASE = 0, CLKOP_FPHASE = 0,
    parameter CLKOS_DIV = 8, CLKOS_ENABLE = "DISABLED", CLKOS_CPHASE = 0, CLKOS_FPHASE = 0,
    parameter CLKOS2_DIV = 8, CLKOS2_ENABLE = "DISABLED", CLKOS2_CPHASE = 0, CLKOS2_FPHASE = 0,
    parameter CLKOS3_DIV = 8, CLKOS3_ENABLE = "DISABLED", CLKOS3_CPHASE = 0, CLKOS3_FPHASE = 0,
    parameter OUTDIVIDER_MUXA = "DIVA", OUTDIVIDER_MUXB = "DIVB",
    parameter OUTDIVIDER_MUXC = "DIVC", OUTDIVIDER_MUXD = "DIVD"
) (
    input CLKI, CLKFB, RST, STDBY,
    output CLKOP, CLKOS, CLKOS2, CLKOS3, CLKINTFB, LOCK
);
    localparam [63:0] FEEDBACK_DIV = FEEDBK_PATH == "INT_OS" ? CLKOS_DIV
        : FEEDBK_PATH == "INT_OS2" ? CLKOS2_DIV : FEEDBK_PATH == "INT_OS3" ? CLKOS3_DIV : CLKOP_DIV;
    wire [3:0] divided;
    stand_in_pll #(CLKI_DIV, CLKFB_DIV * FEEDBACK_DIV, CLKOP_DIV, CLKOS_DIV, CLKOS2_DIV, CLKOS3_DIV)
        pll (CLKI, RST || STDBY, divided[0], divided[1], divided[2], divided[3], LOCK);
    assign CLKOP = OUTDIVIDER_MUXA == "DIVA" ? divided[0] : CLKI;
    assign CLKOS = OUTDIVIDER_MUXB == "DIVB" ? divided[1] : CLKI;
    assign CLKOS2 = OUTDIVIDER_MUXC == "DIVC" ? divided[2] : CLKI;
    assign CLKOS3 = OUTDIVIDER_MUXD == "DIVD" ? divided[3] : CLKI;
endmodule

module TRELLIS_IO #(parameter DIR = "INPUT") (inout B, input I, T, output O);
    assign B = T ? 1'bz : I;
    assign O = B;
endmodule

// Taps are 25 ps, so 40 or more round to one step of time. Clocks take no time here, so neither
// does a delay that matches one.
module DELAYG #(parameter DEL_MODE = "USER_DEFINED", DEL_VALUE = 0) (input A, output Z);
    if (DEL_VALUE < 40 || DEL_MODE == "SCLK_CENTERED") assign Z = A;
    else begin
        reg previous, current;
        wire step = bench.now[0];
        always @(posedge step or negedge step) {previous, current} <= {current, A};
        assign Z = previous;
    end
endmodule

module ODDRX1F (input SCLK, RST, D0, D1, output Q);
    reg [1:0] taken = 0, words = 0;
    always @(posedge SCLK) {words, taken} <= RST ? 0 : {taken, D0, D1};
    assign Q = words[SCLK];
endmodule

module IDDRX1F (input SCLK, RST, D, output reg Q0, Q1);
    reg at_rise, at_fall;
    always @(posedge SCLK) {Q0, Q1, at_rise} <= RST ? 0 : {at_rise, at_fall, D};
    always @(negedge SCLK) at_fall <= D;
endmodule

module FD1S3BX (input CK, D, PD, output reg Q = 1);
    always @(posedge CK or posedge PD) Q <= PD ? 1 : D;
endmodule
