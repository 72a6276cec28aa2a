// refused: both of its edges | posedge | forgotten-edge.v:3
module dut(input clk, d, output reg q);
  always @(clk) q <= d;
endmodule
