// The stream contract: every beat that goes in comes out once, in order and unchanged, and soon.
// One beat, which the solver chooses, stands for all.
module contract #(parameter BITS = 2, COUNT_BITS = 4, PATIENCE = 4, STALLS = 1) (
    input reset,
    input in_clock, input takes, input [BITS-1:0] in_data,
    input out_clock, input valid, input ready, input [BITS-1:0] out_data,
    output reg [COUNT_BITS-1:0] taken = 0, output reg [COUNT_BITS-1:0] given = 0,
    output [COUNT_BITS-1:0] chosen, output reg [BITS-1:0] remembered = 0
);
    assign chosen = $anyconst;
    wire [COUNT_BITS-1:0] held = taken - given;
    reg [BITS-1:0] offered = 0;
    reg stalled = 0, was_stalled = 0;
    reg [3:0] waited = 0;

    always @(posedge in_clock) begin
        taken <= reset ? 0 : taken + takes;
        if (takes && taken == chosen) remembered <= in_data;
    end

    always @(posedge out_clock) begin
        given <= reset ? 0 : given + (valid && ready);
        stalled <= valid && !ready && !reset;
        was_stalled <= stalled;
        offered <= out_data;
        waited <= held != 0 && !valid && !reset ? waited + 1 : 0;
    end

    always @* begin
        if (valid) nothing_repeated: assert (held != 0);
        if (valid && given == chosen) nothing_changed: assert (out_data == remembered);
        if (stalled) steady_while_stalled: assert (valid && out_data == offered);
        counts_do_not_wrap: assert (~held != 0);
        if (PATIENCE) nothing_lost: assert (waited <= PATIENCE);
        second_beat: cover (valid && given == 1 && chosen == 1 && (was_stalled || !STALLS));
    end
endmodule
