// ascending: m v
module dut(input clk, load, input [0:3] m, output reg [1:5] v = 5'b10010);
  always @(posedge clk) v <= load ? {m, ^m[0:1]} : v >> 1;
endmodule
