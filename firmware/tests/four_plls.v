module plls (input clock, output led, output reference);
    wire main, display, edge_clock, memory, sensor;
    pll_125 a (.source(clock), .clock$0(main));
    pll_108 b (.source(clock), .clock$0(display));
    pll_150 c (.source(clock), .clock$0(edge_clock));
    CLKDIVF #(.DIV("2.0")) d (.CLKI(edge_clock), .RST(1'b0), .ALIGNWD(1'b0), .CDIVX(memory));
    pll_24 e (.source(clock), .clock$0(sensor));

    reg [7:0] main_count = 0, display_count = 0, memory_count = 0;
    always @(posedge main) main_count <= main_count + 1;
    always @(posedge display) display_count <= display_count + 1;
    always @(posedge memory) memory_count <= memory_count + 1;
    assign led = main_count[7] ^ display_count[7] ^ memory_count[7];
    ODDRX1F out (.SCLK(sensor), .RST(1'b0), .D0(1'b1), .D1(1'b0), .Q(reference));
endmodule
