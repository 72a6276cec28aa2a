// refused: nothing drives `feedbak` | misspelt.v:4
module dut(input clk, d, output reg q = 0);
  wire feedback = d ^ q;
  always @(posedge clk) q <= feedbak;
endmodule
