module dut(input clk, t, output reg a = 0, output reg b = 0);
  always @(posedge clk) a <= a ^ t;
  always @(posedge a) b <= ~b;
endmodule
