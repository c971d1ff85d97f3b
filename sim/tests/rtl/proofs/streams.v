// Each block that holds a stream, among neighbours that do whatever its rules allow.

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
module proof(input clock, reset, wanted, ready, in_bit);
    wire room, valid;
    wire [2:0] in_data = {3{in_bit}};
    wire [2:0] out_data;
    reg [4:0] had_room = 0;
    always @(posedge clock) had_room <= {had_room, room};
    wire takes = wanted && had_room[4];
    block block(
        .clock(clock), .reset(reset), .marks({1'b0, in_data[2:1], takes}), .in_data$0(in_data[0]),
        .room(room), .valid(valid), .ready(ready),
        .user(out_data[1]), .last(out_data[2]), .out_data$0(out_data[0])
    );
    wire [4:0] taken, given;
    contract #(.BITS(3), .COUNT_BITS(5), .PATIENCE(2)) contract(
        reset, clock, takes, in_data, clock, valid, ready, out_data, taken, given
    );
    // These tell the solver what it would take minutes to find.
    (* hierconn *) wire [3:0] \block.written$q , \block.fetched$q ;
    (* hierconn *) wire \block.fetch_valid$q ;
    wire [3:0] fetched = given + valid + \block.fetch_valid$q ;
    always @* assert (\block.written$q == taken[3:0] && \block.fetched$q == fetched);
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
module proof(input write_clock, other_clock, wanted, pop, in_data);
    wire read_clock = `TWO_CLOCKS ? other_clock : write_clock;
    wire room, valid, out_data;
    block block(
        .write_clock(write_clock), .push(wanted && room), .in_data$0(in_data), .room(room),
        .read_clock(read_clock), .valid(valid), .pop(pop), .out_data$0(out_data)
    );
    localparam ADDRESS_BITS = `TWO_CLOCKS ? 2 : 3;
    wire [ADDRESS_BITS:0] taken, given;
    (* hierconn *) wire [ADDRESS_BITS-1:0] \block.written$q , \block.fetched$q ;
    (* hierconn *) wire \block.fetch_valid$q ;
    wire [ADDRESS_BITS-1:0] written = taken, fetched = given + valid + \block.fetch_valid$q ;
    always @* assert (\block.written$q == written && \block.fetched$q == fetched);
    // A beat waits for the write clock too, which may stand still.
    contract #(.BITS(1), .COUNT_BITS(ADDRESS_BITS + 1), .PATIENCE(`TWO_CLOCKS ? 0 : 2)) contract(
        1'b0, write_clock, wanted && room, in_data, read_clock, valid, pop, out_data, taken, given
    );
endmodule
`endif
