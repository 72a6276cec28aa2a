// registers: s
module dut(input clk, rst, din, output dout);
  reg s [0:4];
  integer k;
  always @(posedge clk) begin
    s[0] <= rst ? 0 : din ^ s[4];
    for (k = 1; k < 5; k = k + 1) s[k] <= rst ? 0 : s[k-1];
  end
  assign dout = s[4];
endmodule
