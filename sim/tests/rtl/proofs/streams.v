// Each block that holds a stream, among neighbours that do whatever its rules allow.

// Yosys forgets the first value of a register that is named from outside, so each is assumed again.

// Ties a RAM's pointers and words to the contract's counts, which makes the contract inductive.
`define WHEREABOUTS \
    (* hierconn *) wire [3:0] \block.written$q , \block.fetched$q ; \
    (* hierconn *) wire \block.fetch_valid$q ; \
    (* hierconn *) wire [2:0] \block.ram.fetched , `WORDS ; \
    initial assume (!{\block.written$q , \block.fetched$q , \block.fetch_valid$q }); \
    whereabouts whereabouts(taken, given, chosen, remembered, valid, \block.fetch_valid$q , \
        \block.written$q , \block.fetched$q , \block.ram.fetched , {`WORDS });

module whereabouts(
    input [4:0] taken, given, chosen, input [2:0] remembered, input valid, fetch_valid,
    input [3:0] written, fetched, input [2:0] fetched_word, input [47:0] words
);
    wire [4:0] next = given + valid, first = next + fetch_valid;
    wire [4:0] stored = taken - first, place = chosen - first;
    always @* begin
        assert (written == taken[3:0] && fetched == first[3:0] && stored < 16);
        if (fetch_valid && chosen == next) assert (fetched_word == remembered);
        if (place < stored) assert (words[3 * chosen[3:0] +: 3] == remembered);
    end
endmodule

`ifdef SKID_BUFFER
module proof(input clock, reset, in_valid, out_ready, input [1:0] in_data);
    wire in_ready, out_valid;
    wire [1:0] out_data;
    block block(
        .clock(clock), .reset(reset), .in_valid(in_valid), .in_ready(in_ready),
        .in_data$0(in_data), .out_valid(out_valid), .out_ready(out_ready), .out_data$0(out_data)
    );
    contract #(.COUNT_BITS(2), .PATIENCE(1)) contract(
        reset, clock, in_valid && in_ready, in_data, clock, out_valid, out_ready, out_data
    );
endmodule
`endif

`ifdef OUTLET
// Beats go on coming until 5 clocks after `room` falls.
module proof(input clock, reset, wanted, ready, input [2:0] in_data);
    wire room, valid;
    wire [2:0] out_data, remembered;
    wire [4:0] taken, given, chosen;
    reg [4:0] had_room = 0;
    always @(posedge clock) had_room <= {had_room, room};
    wire takes = wanted && had_room[4];
    block block(
        .clock(clock), .reset(reset), .marks({1'b0, in_data[1:0], takes}), .in_data$0(in_data[2]),
        .room(room), .valid(valid), .ready(ready),
        .user(out_data[0]), .last(out_data[1]), .out_data$0(out_data[2])
    );
    contract #(.BITS(3), .COUNT_BITS(5), .PATIENCE(2)) contract(
        reset, clock, takes, in_data, clock, valid, ready, out_data, taken, given, chosen, remembered
    );
    `WHEREABOUTS
endmodule
`endif

`ifdef QUEUE
// Each beat is popped after its push, and before three more are pushed.
module proof(input clock, reset, push, pop, input [1:0] in_data);
    wire [1:0] out_data;
    reg [2:0] held = 0;
    reg [1:0] popped = 0;
    always @(posedge clock) begin
        held <= reset ? 0 : held + push - pop;
        popped <= reset ? 0 : {popped, pop};
    end
    always @* assume (!(pop && held == 0) && held + push - pop <= 3);
    block block(
        .clock(clock), .reset(reset), .push(push), .in_data$0(in_data), .pop(pop),
        .out_data$0(out_data)
    );
    contract #(.COUNT_BITS(3), .PATIENCE(0), .STALLS(0)) contract(
        reset, clock, push, in_data, clock, popped[1], 1'b1, out_data
    );
endmodule
`endif

`ifdef FIFO
module proof(input write_clock, other_clock, wanted, pop, input [2:0] in_data);
    wire read_clock = `TWO_CLOCKS ? other_clock : write_clock;
    wire room, valid;
    wire [2:0] out_data, remembered;
    wire [4:0] taken, given, chosen;
    block block(
        .write_clock(write_clock), .push(wanted && room), .in_data$0(in_data), .room(room),
        .read_clock(read_clock), .valid(valid), .pop(pop), .out_data$0(out_data)
    );
    // A beat waits for the write clock too, which may stand still.
    contract #(.BITS(3), .COUNT_BITS(5), .PATIENCE(`TWO_CLOCKS ? 0 : 2)) contract(
        1'b0, write_clock, wanted && room, in_data, read_clock, valid, pop, out_data,
        taken, given, chosen, remembered
    );
    `WHEREABOUTS

`ifdef CROSSING
    // Each copy of a pointer lags the one that it is made from.
    (* hierconn *) wire [3:0] \block.backward.binary$q , \block.backward.crossed$q ,
        \block.backward.crossed.settling , \block.backward.gray$q ,
        \block.forward.binary$q , \block.forward.crossed$q ,
        \block.forward.crossed.settling , \block.forward.gray$q , \block.fill$q ;
    initial assume (!{\block.backward.binary$q , \block.backward.crossed.settling , \block.backward.gray$q ,
        \block.forward.binary$q , \block.forward.crossed.settling , \block.forward.gray$q , \block.fill$q });
    function [3:0] lead(input [3:0] count);
        lead = count - \block.backward.binary$q ;
    endfunction
    function [3:0] gray_lead(input [3:0] gray);
        gray_lead = lead(gray ^ gray >> 1 ^ gray >> 2 ^ gray >> 3);
    endfunction
    wire [35:0] leads = {
        lead(\block.written$q ), gray_lead(\block.forward.gray$q ),
        gray_lead(\block.forward.crossed.settling ), gray_lead(\block.forward.crossed$q ),
        lead(\block.forward.binary$q ), lead(\block.fetched$q ), gray_lead(\block.backward.gray$q ),
        gray_lead(\block.backward.crossed.settling ), gray_lead(\block.backward.crossed$q )
    };
    genvar k;
    for (k = 0; k < 8; k = k + 1)
        always @* assert (leads[4 * k +: 4] <= leads[4 * k + 4 +: 4]);
    always @* assert (leads[35:32] <= \block.fill$q + 1 && (!room || \block.fill$q <= `LIMIT));
`endif
endmodule
`endif
