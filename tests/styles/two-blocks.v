// warns: two blocks assign `q`
module dut(input clk, rst, d, output reg q);
  always @(posedge clk) if (rst) q <= 0;
  always @(posedge clk) if (!rst) q <= d;
endmodule
