// warns: nothing drives the output `done`
module dut(input clk, d, output reg q = 0, output done);
  always @(posedge clk) q <= d;
endmodule
