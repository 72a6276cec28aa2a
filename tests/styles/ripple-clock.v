module dut(input clk, output reg a = 0, b = 0);
  always @(posedge clk) a <= ~a;
  always @(posedge a) b <= ~b;
endmodule
