// Has the camera's ports, and just enough behind them to show that the board is wired right.
/* verilator lint_off WIDTH */
module stand_in (
    input clk,
    input reset,
    input skip_millisecond,
    output [3:0] status,
    output sensor_reset_n,
    output sensor_cs_n,
    output sensor_sck,
    output sensor_mosi,
    input sensor_miso,
    input sensor_clk,
    input [9:0] sensor_data,
    input sensor_fen,
    input sensor_len,
    input memory_clk,
    output memory_command_valid,
    input memory_command_ready,
    output memory_command_write,
    output [9:0] memory_command_address,
    output [127:0] memory_write_data,
    input memory_write_taken,
    input memory_read_valid,
    input [127:0] memory_read_data,
    input gmii_rx_clk,
    input [7:0] gmii_rxd,
    input gmii_rx_dv,
    input gmii_rx_er,
    output reg [7:0] gmii_txd,
    output reg gmii_tx_en = 0,
    input uart_rx,
    output uart_tx,
    input display_clk,
    input display_attached,
    output [7:0] display_red,
    output [7:0] display_green,
    output [7:0] display_blue,
    output display_enable,
    output display_hsync,
    output display_vsync
);
    // Reads register 4, then starts one set of 16x4 pixels. An access takes 256 clocks.
    localparam [143:0] ACCESSES = 144'h040000_870e01_885f21_930004_950010_8b0006;
    reg [15:0] step = 0, read_back = 0;
    reg skipped = 0;
    wire [7:0] access = step[15:8] - 1;
    assign sensor_reset_n = !reset;
    assign sensor_cs_n = access > 5 || step[7:3] > 23;
    assign sensor_sck = !sensor_cs_n && step[2];
    assign sensor_mosi = !sensor_cs_n && ACCESSES[143 - 24 * access - step[7:3]];
    always @(posedge clk) begin
        step <= reset ? 0 : step + (step < 2048);
        if (access == 0 && sensor_sck && step[1:0] == 0) read_back <= {read_back, sensor_miso};
        skipped <= !reset && (skipped || skip_millisecond);
    end

    // Sums each frame.
    reg [15:0] sum = 0, last_sum = 0;
    always @(posedge sensor_clk) begin
        sum <= sensor_fen ? 0 : sum + (sensor_len ? 0 : sensor_data);
        if (sensor_fen && sum != 0) last_sum <= sum;
    end

    // Writes 512 words and reads them back.
    reg [10:0] commands = 0, written = 0, matched = 0;
    assign memory_command_valid = step > 0 && commands < 1024;
    assign memory_command_write = commands < 512;
    assign memory_command_address = commands[8:0];
    assign memory_write_data = {written, 106'd0, ~written};
    always @(posedge memory_clk) begin
        commands <= commands + (memory_command_valid && memory_command_ready);
        written <= written + memory_write_taken;
        matched <= matched + (memory_read_valid && memory_read_data == {matched, 106'd0, ~matched});
    end

    assign status = {skipped, matched == 512, last_sum == 16 * (2 * 300 + 100 + 500), read_back == 16'h8070};

    // Echoes a burst once it has ended, with the bytes that came with an error inverted.
    reg [7:0] burst[0:255];
    reg [7:0] received = 0, whole = 0, sent = 0;
    always @(posedge gmii_rx_clk)
        if (gmii_rx_dv) begin
            burst[received] <= gmii_rxd ^ {8{gmii_rx_er}};
            received <= received + 1;
        end else whole <= received;
    always @(posedge clk) begin
        gmii_tx_en <= sent != whole;
        gmii_txd <= burst[sent];
        sent <= sent + (sent != whole);
    end

    assign uart_tx = uart_rx;

    reg [10:0] x = 0, y = 1065;
    always @(posedge display_clk) begin
        x <= x == 1687 ? 0 : x + 1;
        if (x == 1687) y <= y == 1065 ? 0 : y + 1;
    end
    assign {display_red, display_green, display_blue} = {x[7:0], y[7:0], 7'd0, display_attached};
    assign display_enable = x < 1280 && y < 1024;
    assign display_hsync = x >= 1328 && x < 1440;
    assign display_vsync = y >= 1025 && y < 1028;
endmodule
