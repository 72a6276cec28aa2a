// refused: the port `pad` goes both ways | inout.v:2
module dut(input clk, oe, inout pad);
  reg q = 0;
  always @(posedge clk) q <= pad;
  assign pad = oe ? q : 1'bz;
endmodule
