// refused: `b` has a ripple clock | ripple-clock.v:4
module dut(input clk, output reg a = 0, b = 0);
  always @(posedge clk) a <= ~a;
  always @(posedge a) b <= ~b;
endmodule
