// warns: an unknown value (x or z) can reach `y`
module dut(input clk, s, d, output y);
  reg q = 0;
  always @(posedge clk) q <= d;
  assign y = s | d ? q : 1'bx;
endmodule
