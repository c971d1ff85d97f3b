// No sum in the merge overflows. Each stage is given all that the one before can give, and each
// register's input must equal its sum in 32 bits. A `hierconn` wire is the block's of that name.
// Yosys forgets the first value of a register that is so named, so each is assumed again.

`ifdef WEIGHTS
// Gives at most MOST_COST, whatever the tables hold.
module proof(
    input clock, input [1:0] deghost, reference, clipped, input [2:0] count,
    input [12:0] short_offset, long_offset, input [13:0] short_level, long_level,
    input [9:0] hat, fade, tolerance
);
    wire [12:0] cost;
    block block(
        .clock(clock), .deghost(deghost), .count(count), .reference(reference), .marks_in(4'b0),
        .offset$0(short_offset), .offset$1(long_offset), .clipped$0(clipped[0]), .clipped$1(clipped[1]),
        .radiance$0(short_level), .radiance$1(short_level), .radiance$2(short_level),
        .radiance$3(long_level), .radiance$4(long_level), .radiance$5(long_level),
        .hat$0(hat), .fade$0(fade), .tolerance$0(tolerance),
        .hat$1(hat), .fade$1(fade), .tolerance$1(tolerance), .cost$1(cost)
    );
    (* hierconn *) wire [12:0] \block.exposure$1.own_cost$q , \block.exposure$1.ghost_cost ,
        \block.exposure$1.total$d ;
    (* hierconn *) wire \block.exposure$1.adds_ghost$q ;
    initial assume (!{\block.exposure$1.own_cost$q , \block.exposure$1.adds_ghost$q });
    wire [31:0] added = \block.exposure$1.adds_ghost$q ? \block.exposure$1.ghost_cost : 0;
    always @* begin
        assert (\block.exposure$1.total$d == \block.exposure$1.own_cost$q + added);
        assert (cost <= `MOST_COST);
        cover (added != 0);
`ifdef COVERING
        // An example spares the solver a search through the ROMs.
        assume (deghost == 1 && count == 2 && short_level == 4096 && long_level == 8192);
        assume ({reference, clipped, short_offset, long_offset, fade, tolerance} == 0 && hat == 1);
`endif
    end
endmodule
`endif

`ifdef DISAGREEMENT
// Gives at most MOST_PENALTY.
module proof(
    input clock, reset, input [3:0] marks, input [1:0] deghost,
    input [41:0] shorter, longer, input [29:0] strictness, input [8:0] headroom
);
    wire [11:0] penalty;
    block block(
        .clock(clock), .reset(reset), .deghost(deghost), .marks_in(marks), .penalty$0(penalty),
        .radiance$0(shorter[13:0]), .radiance$1(shorter[27:14]), .radiance$2(shorter[41:28]),
        .radiance$3(longer[13:0]), .radiance$4(longer[27:14]), .radiance$5(longer[41:28]),
        .strictness$0(strictness[9:0]), .strictness$1(strictness[19:10]), .strictness$2(strictness[29:20]),
        .headroom$3(headroom), .headroom$4(headroom), .headroom$5(headroom)
    );
    (* hierconn *) wire [12:0] \block.line.left$0$q ;
    (* hierconn *) wire signed [14:0] \block.line.right$0$q , \block.line.total$0$d ;
    initial assume (!{\block.line.left$0$q , \block.line.right$0$q });
    wire signed [31:0] total = $signed({1'b0, \block.line.left$0$q }) + \block.line.right$0$q ;
    always @* begin
        assert (\block.line.total$0$d == total);
        assert (penalty <= `MOST_PENALTY);
        cover (penalty != 0);
    end
endmodule
`endif

`ifdef SHARES
// Of four exposures, the longest can be furthest from the reference. Gives at most ONE.
module proof(input clock, input [2:0] count, input [1:0] reference, input [51:0] cost, input [35:0] penalty);
    wire [11:0] share;
    block block(
        .clock(clock), .count(count), .reference(reference), .marks_in(4'b0), .share$2(share),
        .cost$0(cost[12:0]), .cost$1(cost[25:13]), .cost$2(cost[38:26]), .cost$3(cost[51:39]),
        .penalty$0(penalty[11:0]), .penalty$1(penalty[23:12]), .penalty$2(penalty[35:24])
    );
    (* hierconn *) wire [11:0] \block.weight$3.chosen$0$q , \block.weight$3.chosen$1$q ,
        \block.weight$3.chosen$2$q ;
    (* hierconn *) wire [12:0] \block.weight$3.late_cost$q ;
    (* hierconn *) wire [13:0] \block.weight$3.penalty$d , \block.weight$3.penalty$q ,
        \block.weight$3.total$d ;
    (* hierconn *) wire [14:0] \block.sums.larger$1$q , \block.sums.total$1$d ;
    (* hierconn *) wire [6:0] \block.sums.excess$value$1 ;
    initial assume (!{\block.weight$3.chosen$0$q , \block.weight$3.chosen$1$q , \block.weight$3.chosen$2$q ,
        \block.weight$3.late_cost$q , \block.weight$3.penalty$q , \block.sums.larger$1$q });
    // The ROM's registers power up undefined.
    reg [2:0] age = 0;
    always @(posedge clock) age <= {age, 1'b1};
    integer k;
    always @* begin
        for (k = 0; k < 4; k = k + 1) assume (cost[13 * k +: 13] <= `MOST_COST);
        for (k = 0; k < 3; k = k + 1) assume (penalty[12 * k +: 12] <= `MOST_PENALTY);
        assert (\block.weight$3.penalty$d == 0 + \block.weight$3.chosen$0$q
            + \block.weight$3.chosen$1$q + \block.weight$3.chosen$2$q );
        assert (\block.weight$3.total$d == 0 + \block.weight$3.late_cost$q + \block.weight$3.penalty$q );
        assert (\block.sums.total$1$d == 0 + \block.sums.larger$1$q + \block.sums.excess$value$1 );
        if (age[2]) assert (share <= `ONE);
        cover (\block.weight$3.total$d == `MOST_COST + 3 * `MOST_PENALTY);
    end
endmodule
`endif

`ifdef BLEND
// A step of the running mean lies between its two ends, so it has not wrapped.
module proof(input clock, input [13:0] shorter, longer, input [11:0] share);
    wire [13:0] merged;
    block block(
        .clock(clock), .deghost(2'b0), .reference(2'b0), .marks_in(4'b0), .clipped$0(1'b0),
        .clipped$1(1'b0), .radiance$0(shorter), .radiance$3(longer), .share$0(share), .merged$0(merged)
    );
    reg [69:0] shorts = 0, longs = 0;
    always @(posedge clock) {shorts, longs} <= {shorts[55:0], shorter, longs[55:0], longer};
    wire [13:0] from = shorts[69:56], to = longs[69:56];
    always @* begin
        assume (share <= `ONE);
        assert (from <= merged && merged <= to || to <= merged && merged <= from);
        cover (from < merged && merged < to);
    end
endmodule
`endif
