// Sends {name} one frame of {side}x{side}, with pauses on every stream, and holds its output to the
// golden model's. It prints PASS or FAIL. Run it beside its two .hex files:
//
//   iverilog -o testbench {name}_testbench.v {name}.v && vvp testbench
module {name}_testbench;
    localparam SIDE = {side}, LINE = {line}, BEATS = LINE * SIDE, PACKET = {packet};
    localparam INPUT_BITS = {input_bits}, HDR_BITS = {hdr_bits}, DISPLAY_BITS = {display_bits};
    localparam [15:0] WIDTH = 16'h{width_address}, HEIGHT = 16'h{height_address};

    reg [INPUT_BITS-1:0] stimulus [0:BEATS-1];
    reg [HDR_BITS+DISPLAY_BITS-1:0] expected [0:BEATS-1];
    initial $readmemh("{name}_input.hex", stimulus);
    initial $readmemh("{name}_expected.hex", expected);

    reg aclk = 0, aresetn = 0;
    always #4 aclk = ~aclk;

    integer sent = 0, hdr_count = 0, display_count = 0, packet_count = 0, errors = 0, seed = 1;
    reg is_set_up = 0, offered = 0, writing = 0;
    reg [2:0] ready = 0;
    reg [15:0] address = 0;
    wire taken, written, answered;
    wire [2:0] valid;
    wire [1:0] user, last;
    wire [HDR_BITS-1:0] hdr;
    wire [DISPLAY_BITS-1:0] display;

    {name} core (
        .aclk(aclk), .aresetn(aresetn),
        .s_axis_tdata(stimulus[sent % BEATS]), .s_axis_tvalid(offered), .s_axis_tready(taken),
        .s_axis_tuser(sent == 0), .s_axis_tlast(sent % LINE == LINE - 1),
        .m_axis_hdr_tdata(hdr), .m_axis_hdr_tvalid(valid[0]), .m_axis_hdr_tready(ready[0]),
        .m_axis_hdr_tuser(user[0]), .m_axis_hdr_tlast(last[0]),
        .m_axis_display_tdata(display), .m_axis_display_tvalid(valid[1]),
        .m_axis_display_tready(ready[1]), .m_axis_display_tuser(user[1]), .m_axis_display_tlast(last[1]),
        .m_axis_statistics_tdata(), .m_axis_statistics_tvalid(valid[2]),
        .m_axis_statistics_tready(ready[2]), .m_axis_statistics_tuser(), .m_axis_statistics_tlast(),
        .s_axil_awaddr(address), .s_axil_awvalid(writing), .s_axil_awready(),
        .s_axil_wdata(SIDE), .s_axil_wvalid(writing), .s_axil_wready(written),
        .s_axil_bresp(), .s_axil_bvalid(answered), .s_axil_bready(1'b1),
        .s_axil_araddr(address), .s_axil_arvalid(1'b0), .s_axil_arready(),
        .s_axil_rdata(), .s_axil_rresp(), .s_axil_rvalid(), .s_axil_rready(1'b1)
    );

    task write_side(input [15:0] register);
        begin
            @(posedge aclk) {address, writing} <= {register, 1'b1};
            @(posedge aclk) while (!written) @(posedge aclk);
            writing <= 0;
            @(posedge aclk) while (!answered) @(posedge aclk);
        end
    endtask

    initial begin
        repeat (4) @(posedge aclk);
        aresetn <= 1;
        write_side(WIDTH);
        write_side(HEIGHT);
        is_set_up <= 1;
    end

    task check(input [8*7-1:0] stream, input integer beat, input [HDR_BITS+1:0] given, wanted);
        if (given !== wanted) begin
            $display("%0s beat %0d is %h, not %h", stream, beat, given, wanted);
            errors = errors + 1;
        end
    endtask

    function [1:0] marks(input integer beat);
        marks = {beat == 0, beat % LINE == LINE - 1};
    endfunction

    wire passes = offered && taken;
    wire [HDR_BITS+DISPLAY_BITS-1:0] next_hdr = expected[hdr_count], next_display = expected[display_count];
    always @(posedge aclk) if (is_set_up) begin
        ready <= $random(seed) | $random(seed);
        sent <= sent + passes;
        if (passes || !offered) offered <= sent + passes < BEATS && $random(seed) % 4 != 0;
        if (valid[0] !== 0 && ready[0]) begin
            check("hdr", hdr_count, {user[0], last[0], hdr},
                {marks(hdr_count), next_hdr[DISPLAY_BITS +: HDR_BITS]});
            hdr_count <= hdr_count + 1;
        end
        if (valid[1] !== 0 && ready[1]) begin
            check("display", display_count, {user[1], last[1], display},
                {marks(display_count), next_display[DISPLAY_BITS-1:0]});
            display_count <= display_count + 1;
        end
        if (valid[2] && ready[2]) packet_count <= packet_count + 1;
    end

    initial begin
        while ($time < 100000 && (packet_count < PACKET || display_count < BEATS)) @(posedge aclk);
        repeat (20) @(posedge aclk);
        if (errors == 0 && hdr_count == BEATS && display_count == BEATS && packet_count == PACKET)
            $display("PASS");
        else begin
            $display("FAIL");
`ifdef __ICARUS__
            $fatal;
`endif
        end
        $finish(0);
    end
endmodule
