// The frame store's arbiter, with two lanes. A request stands until it is granted.
module proof(
    input clock, room, writing, write_wanted, input [1:0] read_wanted,
    input [13:0] write_burst, first_burst, second_burst, input [3:0] write_slot, first_slot, second_slot
);
    wire write_granted, push;
    wire [1:0] read_granted, lane;
    wire [13:0] burst;
    block block(
        .clock(clock), .room(room), .writing(writing), .push(push), .lane(lane), .burst(burst),
        .write_wanted(write_wanted), .write_granted(write_granted),
        .write_burst(write_burst), .write_slot(write_slot),
        .read_wanted$0(read_wanted[0]), .read_granted$0(read_granted[0]),
        .read_burst$0(first_burst), .read_slot$0(first_slot),
        .read_wanted$1(read_wanted[1]), .read_granted$1(read_granted[1]),
        .read_burst$1(second_burst), .read_slot$1(second_slot)
    );

    wire [2:0] wanted = {write_wanted, read_wanted}, granted = {write_granted, read_granted};
    reg [2:0] waiting = 0, pushed = 0, write_waited = 0;
    reg [13:0] was_first = 0, was_second = 0;
    reg [4:0] read_waited = 0;
    reg had_room = 0;
    always @(posedge clock) begin
        waiting <= wanted & ~granted;
        pushed <= {pushed, push};
        {was_first, was_second, had_room} <= {first_burst, second_burst, room};
        write_waited <= write_wanted && !write_granted ? write_waited + 1 : 0;
        read_waited <= read_wanted[1] && !read_granted[1] && room && !writing && !write_wanted
            ? read_waited + 1 : 0;
    end

    always @* begin
        assume ((waiting & ~wanted) == 0);
        if (waiting[0]) assume (first_burst == was_first);
        if (waiting[1]) assume (second_burst == was_second);

        one_grant_for_each_command: assert (granted[0] + granted[1] + granted[2] == {1'b0, push});
        only_what_was_asked: assert ((granted & ~waiting) == 0);
        if (push) nothing_repeated: assert (pushed == 0);
        if (read_granted) no_read_while_stalled: assert (had_room);
        if (write_granted) assert (burst == write_burst);
        if (read_granted[0]) assert (burst == first_burst && lane == 0);
        if (read_granted[1]) assert (burst == second_burst && lane == 1);
        no_write_is_lost: assert (write_waited <= 4);
        no_read_is_lost: assert (read_waited <= 19);
        cover (read_granted[1] && waiting[0]);
    end
endmodule
