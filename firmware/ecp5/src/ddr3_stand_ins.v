// The DDR3 gearing, to the nearest beat. SCLK is half of ECLK, so each of its periods has four
// beats. Lattice gives no latencies: these are the ones that LiteDRAM's PHY counts on, with reads
// placed so that only some of its delays and one bit slip work.

module ECLKBRIDGECS (input CLK0, CLK1, SEL, output ECSOUT);
    assign ECSOUT = SEL ? CLK1 : CLK0;
endmodule

module ECLKSYNCB (input ECLKI, STOP, output ECLKO);
    reg is_stopped = 0;
    always @(negedge ECLKI) is_stopped <= STOP;
    assign ECLKO = ECLKI && !is_stopped;
endmodule

module CLKDIVF #(parameter DIV = "2.0") (input CLKI, RST, ALIGNWD, output reg CDIVX = 0);
    always @(posedge CLKI or posedge RST) CDIVX <= RST ? 0 : !CDIVX;
endmodule

module DDRDLLA (input CLK, RST, UDDCNTLN, FREEZE, output DDRDEL, LOCK);
    reg [7:0] clocks = 0;
    always @(posedge CLK) clocks <= RST ? 0 : clocks + !LOCK;
    assign LOCK = clocks[7], DDRDEL = 0;
endmodule

// Commands take two clocks.
module ODDRX2F (input SCLK, ECLK, RST, D0, D1, D2, D3, output Q);
    reg [3:0] taken = 0, beats = 0;
    always @(posedge SCLK) {beats, taken} <= RST ? 0 : {taken, D0, D1, D2, D3};
    assign Q = beats[{SCLK, ECLK}];
endmodule

// Strobes take one.
module ODDRX2DQSB (input SCLK, ECLK, RST, DQSW, D0, D1, D2, D3, output Q);
    reg [3:0] beats = 0;
    always @(posedge SCLK) beats <= RST ? 0 : {D0, D1, D2, D3};
    assign Q = beats[{SCLK, ECLK}];
endmodule

module TSHX2DQSA (input SCLK, ECLK, RST, DQSW, T0, T1, output Q);
    reg [1:0] halves = 3;
    always @(posedge SCLK) halves <= RST ? 3 : {T0, T1};
    assign Q = halves[SCLK];
endmodule

// Data is a beat later, to meet the strobe's rising edge.
module ODDRX2DQA (input SCLK, ECLK, RST, DQSW270, D0, D1, D2, D3, output Q);
    reg [3:0] beats = 0;
    reg last = 0;
    always @(posedge SCLK) {beats, last} <= RST ? 0 : {last, D0, D1, D2, D3};
    assign Q = beats[{SCLK, ECLK}];
endmodule

module TSHX2DQA (input SCLK, ECLK, RST, DQSW270, T0, T1, output Q);
    ODDRX2DQA gearing (SCLK, ECLK, 1'b0, DQSW270, T0, T0, T1, T1, Q);
endmodule

// DQSR90 carries the read window, which READCLKSEL moves by beats. BURSTDET says that all of a
// burst's strobes fell within it.
module DQSBUFM #(
    parameter DQS_LI_DEL_ADJ = "", DQS_LI_DEL_VAL = 0, DQS_LO_DEL_ADJ = "", DQS_LO_DEL_VAL = 0
) (
    input SCLK, ECLK, RST, DDRDEL, PAUSE, DQSI, READ0, READ1, READCLKSEL0, READCLKSEL1, READCLKSEL2,
    input RDLOADN, RDMOVE, RDDIRECTION, WRLOADN, WRMOVE, WRDIRECTION,
    output DQSR90, DQSW, DQSW270, DATAVALID, BURSTDET,
    output RDPNTR0, RDPNTR1, RDPNTR2, WRPNTR0, WRPNTR1, WRPNTR2
);
    reg [9:0] reads = 0;
    reg [2:0] strobes = 0;
    reg was_open = 0, was_high = 0;
    assign DQSR90 = |reads[{READCLKSEL2, READCLKSEL1, READCLKSEL0} +: 3] && !PAUSE;
    assign BURSTDET = strobes == 4;
    always @(posedge ECLK or negedge ECLK) begin
        {reads, was_open, was_high} <= {reads[8:0], READ0 && READ1, DQSR90, DQSI};
        if (DQSR90) strobes <= (was_open ? strobes : 0) + (DQSI && !was_high);
    end
endmodule

module IDDRX2DQA (
    input SCLK, ECLK, RST, DQSR90, D, RDPNTR0, RDPNTR1, RDPNTR2, WRPNTR0, WRPNTR1, WRPNTR2,
    output reg Q0, Q1, Q2, Q3
);
    reg [20:0] beats = 0;
    always @(posedge ECLK or negedge ECLK) beats <= {beats[19:0], D && DQSR90};
    always @(posedge SCLK) {Q0, Q1, Q2, Q3} <= beats[20:17];
endmodule
