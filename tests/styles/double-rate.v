// refused: several edges | double-rate.v:3
module dut(input clk, d, output reg q);
  always @(posedge clk or negedge clk) q <= d;
endmodule
