    // The rest of a module whose ports are the black box's: the MIG's user interface, without its
    // DDR3 pins. It stalls at random, and for a while at each refresh. `broken` tells of a rule
    // that its user broke.
    reg broken = 0;
    reg [511:0] bursts [0:(1 << 20) - 1];
    reg [255:0] beats [0:31];
    reg [511:0] answers [0:31];
    reg [5:0] beats_in = 0, beats_out = 0, answers_in = 0, answers_out = 0;
    reg [63:0] state = 1;
    wire [31:0] random = state[63:32];
    reg [10:0] since_refresh = 0;
    reg [11:0] calibrating = 4000;
    reg was_refused = 0, is_answering = 0, is_second = 0;
    reg [30:0] refused;

    wire [5:0] beats_held = beats_in - beats_out, answers_held = answers_in - answers_out;
    wire is_refreshing = since_refresh < 40;
    wire [19:0] burst = app_addr[22:3];

    assign ui_clk = sys_clk_p;
    assign phy_init_done = calibrating == 0;
    assign app_rdy = phy_init_done && !is_refreshing && random[2:0] != 0 && answers_held < 32;
    assign app_wdf_rdy = random[10:8] != 0 && beats_held < 32;
    assign app_rd_data_valid = is_answering;
    assign app_rd_data_end = is_answering && is_second;
    assign app_rd_data = is_answering ? answers[answers_out[4:0]][256 * is_second +: 256] : {8{random}};

    always @(posedge ui_clk) begin
        state <= state * 64'd6364136223846793005 + 1;
        since_refresh <= since_refresh == 1559 ? 0 : since_refresh + 1;
        if (sys_rst != RST_ACT_LOW) calibrating <= 4000;
        else if (!phy_init_done) calibrating <= calibrating - 1;

        if (app_wdf_wren && app_wdf_rdy) begin
            beats[beats_in[4:0]] <= app_wdf_data;
            beats_in <= beats_in + 1;
            if (app_wdf_end != beats_in[0] || app_wdf_mask != 0) broken <= 1;
        end
        was_refused <= app_en && !app_rdy;
        refused <= {app_cmd, app_addr};
        if (was_refused && (!app_en || refused != {app_cmd, app_addr})) broken <= 1;
        if (app_en && app_rdy) begin
            if (app_cmd > 1 || app_addr != {burst, 3'b0} || DIVCLK_DIVIDE != 1) broken <= 1;
            if (app_cmd == 0) begin
                // How late data may come is not confirmed, so it must lead its command.
                if (beats_held < 2) broken <= 1;
                bursts[burst] <= {beats[beats_out[4:0] + 1], beats[beats_out[4:0]]};
                beats_out <= beats_out + 2;
            end else begin
                answers[answers_in[4:0]] <= bursts[burst];
                answers_in <= answers_in + 1;
            end
        end

        is_second <= is_answering && !is_second;
        if (app_rd_data_end) answers_out <= answers_out + 1;
        if (!is_answering || is_second)
            is_answering <= answers_held > is_answering && !is_refreshing && random[17:16] != 0;
    end
endmodule
