// Plays one 16x16 frame from input.hex through the generated example, and prints each pixel.
module testbench;
    reg aclk = 0;
    reg aresetn = 0;
    always #4 aclk = ~aclk;
    initial #40 aresetn = 1;

    reg [31:0] pixels [0:255];
    initial $readmemh("input.hex", pixels);

    integer sent = 0, received = 0;
    wire offered = aresetn && sent < 256;
    wire ready, valid;
    wire [23:0] display;
    hdrcam_core_example example (
        .aclk(aclk), .aresetn(aresetn),
        .s_axis_tdata(pixels[sent % 256]), .s_axis_tvalid(offered), .s_axis_tready(ready),
        .s_axis_tuser(sent == 0), .s_axis_tlast(sent % 16 == 15),
        .m_axis_display_tdata(display), .m_axis_display_tvalid(valid),
        .m_axis_display_tready(1'b1), .m_axis_display_tuser(), .m_axis_display_tlast()
    );

    always @(posedge aclk) begin
        if (offered && ready) sent <= sent + 1;
        if (aresetn && valid !== 0) begin
            $display("%h", display);
            received = received + 1;
        end
        if (received == 256 || $time > 20000) $finish(0);
    end
endmodule
