// differs: `q` is assigned with `=` | racing-instances.v:3
module stage(input clk, d, output reg q = 0);
  always @(posedge clk) q = d;
endmodule
module dut(input clk, d, output y);
  wire a, b, c;
  stage one(clk, d, a), three(clk, b, c), two(clk, a, b), four(clk, c, y);
endmodule
