module BUFG (input I, output O);
    assign O = I;
endmodule

module IBUFGDS #(parameter DIFF_TERM = "FALSE") (input I, IB, output O);
    assign O = I && !IB;
endmodule

module IOBUF (inout IO, input I, T, output O);
    assign IO = T ? 1'bz : I;
    assign O = IO;
endmodule

// Only SAME_EDGE, without set or reset.
module ODDR #(parameter DDR_CLK_EDGE = "OPPOSITE_EDGE") (input C, CE, D1, D2, R, S, output Q);
    reg [1:0] words = 0;
    always @(posedge C) if (CE && !R && !S && DDR_CLK_EDGE == "SAME_EDGE") words <= {D1, D2};
    assign Q = words[C];
endmodule

module MMCM_BASE #(
    parameter BANDWIDTH = "OPTIMIZED",
    parameter real CLKIN1_PERIOD = 0, CLKFBOUT_MULT_F = 5, CLKOUT0_DIVIDE_F = 1,
    parameter DIVCLK_DIVIDE = 1, CLKOUT1_DIVIDE = 1, CLKOUT2_DIVIDE = 1, CLKOUT3_DIVIDE = 1
) (
    input CLKIN1, CLKFBIN, RST, PWRDWN,
    output CLKFBOUT, CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3, LOCKED
);
    // It locks only if the feedback is wired.
    assign CLKFBOUT = 1;
    stand_in_pll #(
        DIVCLK_DIVIDE, $rtoi(CLKFBOUT_MULT_F), $rtoi(CLKOUT0_DIVIDE_F), CLKOUT1_DIVIDE, CLKOUT2_DIVIDE, CLKOUT3_DIVIDE
    ) pll (CLKIN1, RST || PWRDWN || !CLKFBIN, CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3, LOCKED);
endmodule
