// Times 100 periods of its input, and then runs at the rates that its settings give. Each edge
// comes on the nearest later step of bench.now.
module stand_in_pll #(
    parameter [63:0] DIVIDE = 1, MULTIPLY = 1, OUT0 = 1, OUT1 = 1, OUT2 = 1, OUT3 = 1
) (
    input source, reset,
    output clock0, clock1, clock2, clock3,
    output reg locked = 0
);
    reg [6:0] edges = 0;
    reg [63:0] first = 0;
    reg [31:0] turns0 = 0, turns1 = 0, turns2 = 0, turns3 = 0;

    // The part of a period that passes in a step, in 32 bits.
    function [31:0] turns(input [63:0] divider);
        turns = ((100 * MULTIPLY) << 32) / ((bench.now - first) * DIVIDE * divider);
    endfunction

    always @(posedge source)
        if (reset) {edges, locked} <= 0;
        else if (!locked) begin
            edges <= edges + 1;
            if (edges == 0) first <= bench.now;
            if (edges == 100) begin
                {turns0, turns1, turns2, turns3} <= {turns(OUT0), turns(OUT1), turns(OUT2), turns(OUT3)};
                locked <= 1;
            end
        end

    wire [31:0] now = bench.now[31:0];
    wire [31:0] phase0 = now * turns0, phase1 = now * turns1, phase2 = now * turns2, phase3 = now * turns3;
    assign clock0 = phase0[31], clock1 = phase1[31], clock2 = phase2[31], clock3 = phase3[31];
endmodule
