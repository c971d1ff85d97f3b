// Two stages whose cost can be counted on sight, named as rust-hdl names things.
module tiny(clock, a, b, write, result);
    input wire clock;
    input wire [15:0] a;
    input wire [15:0] b;
    input wire write;
    output reg [15:0] result;

    wire [15:0] stored;
    wire [15:0] mixed;

    tiny$store store(.clock(clock), .write(write), .address(b[9:0]), .d(a), .q(stored));
    tiny$mix$0 mix$0(.clock(clock), .a(stored[7:0]), .b(b[7:0]), .q(mixed[7:0]));
    tiny$mix$1 mix$1(.clock(clock), .a(stored[15:8]), .b(b[15:8]), .q(mixed[15:8]));

    // The glue: one multiplier.
    always @(*) result = mixed * a;
endmodule

// One 18 kbit block RAM, a level further down.
module tiny$store(input clock, input write, input [9:0] address, input [15:0] d, output [15:0] q);
    tiny$store$ram ram(.clock(clock), .write(write), .address(address), .d(d), .q(q));
endmodule

module tiny$store$ram(input clock, input write, input [9:0] address, input [15:0] d, output reg [15:0] q);
    reg [15:0] words [0:1023];
    always @(posedge clock) begin
        if (write) words[address] <= d;
        q <= write ? d : words[address];
    end
endmodule

// Eight LUTs and eight flip-flops each.
module tiny$mix$0(input clock, input [7:0] a, input [7:0] b, output reg [7:0] q);
    always @(posedge clock) q <= a ^ b;
endmodule

module tiny$mix$1(input clock, input [7:0] a, input [7:0] b, output reg [7:0] q);
    always @(posedge clock) q <= a ^ b;
endmodule
