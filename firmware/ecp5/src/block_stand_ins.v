module MULT18X18D (input @A@, @B@, @C@, SIGNEDA, SIGNEDB, SOURCEA, SOURCEB, output @P@);
    wire [35:0] a = {{18{SIGNEDA && A17}}, @A@}, b = {{18{SIGNEDB && B17}}, @B@};
    assign {@P@} = a * b;
endmodule

// Its bits are 2,048 bytes of nine. Widths below nine skip each ninth bit. At a width of 36, port A
// writes with both ports' data pins, and port B reads with them.
module DP16KD #(
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18, REGMODE_A = "", REGMODE_B = "", GSR = "",
    parameter RESETMODE = "", ASYNC_RESET_RELEASE = "", CSDECODE_A = "", CSDECODE_B = "",
    parameter CLKAMUX = "", CLKBMUX = "", WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL",
    parameter [319:0] @ROW_VALUES@
) (
    input CLKA, CEA, OCEA, WEA, RSTA, CSA0, CSA1, CSA2, @ADA@, @DIA@,
    input CLKB, CEB, OCEB, WEB, RSTB, CSB0, CSB1, CSB2, @ADB@, @DIB@,
    output @DOA@, @DOB@
);
    localparam [20479:0] ROWS = {@ROWS@};
    reg [35:0] words [0:511];
    integer i;
    initial for (i = 0; i < 512; i = i + 1) words[i] = {ROWS[40 * i + 20 +: 18], ROWS[40 * i +: 18]};

    function [5:0] place(input [13:0] address, input integer width);
        place = width == 36 ? 0 : width == 18 ? 18 * address[4] : 9 * address[4:3] + (width == 9 ? 0 : address[2:0] & ~(width - 1));
    endfunction

    // At the widths of 18 and 36, an address's low bits enable its bytes.
    function [35:0] written(input [35:0] word, input [13:0] address, input [35:0] data, input integer width);
        reg [35:0] mask;
        begin
            mask = width < 18 ? -1 : {{9{address[3]}}, {9{address[2]}}, {9{address[1]}}, {9{address[0]}}};
            mask = (mask & ~(~36'b0 << width)) << place(address, width);
            written = word & ~mask | data << place(address, width) & mask;
        end
    endfunction

    wire [13:0] address_a = {@ADA@}, address_b = {@ADB@};
    wire [35:0] word_a = words[address_a[13:5]], word_b = words[address_b[13:5]];
    wire [35:0] new_a = written(word_a, address_a, {@DIB@, @DIA@}, DATA_WIDTH_A);
    wire [35:0] new_b = written(word_b, address_b, {@DIB@}, DATA_WIDTH_B);
    reg [35:0] read_a = 0, read_b = 0;
    always @(posedge CLKA) if (CEA) begin
        if (WEA) words[address_a[13:5]] <= new_a;
        if (RSTA) read_a <= 0;
        else if (!WEA || WRITEMODE_A != "NORMAL")
            read_a <= (WEA && WRITEMODE_A == "WRITETHROUGH" ? new_a : word_a) >> place(address_a, DATA_WIDTH_A);
    end
    always @(posedge CLKB) if (CEB) begin
        if (WEB) words[address_b[13:5]] <= new_b;
        if (RSTB) read_b <= 0;
        else if (!WEB || WRITEMODE_B != "NORMAL")
            read_b <= (WEB && WRITEMODE_B == "WRITETHROUGH" ? new_b : word_b) >> place(address_b, DATA_WIDTH_B);
    end
    assign {@DOB@, @DOA@} = DATA_WIDTH_B == 36 ? read_b : {read_b[17:0], read_a[17:0]};
endmodule
