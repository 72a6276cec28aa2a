module dut(input clk, d, output reg a = 0, output reg b = 0);
  always @(posedge clk) a <= d;
  always @(negedge clk) b <= a;
endmodule
