// warns: `r[0]` and `r[1]` have no initial value and no reset
module dut(input clk, d, output y);
  reg [1:0] r;
  always @(posedge clk) r <= {r[0], d};
  assign y = r[1];
endmodule
