module dut(input clk, clk_b, d, output reg a = 0, output reg b = 0);
  always @(posedge clk) a <= d;
  always @(posedge clk_b) b <= a;
endmodule
