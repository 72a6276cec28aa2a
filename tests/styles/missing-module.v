// refused: unknown part `FDRE` | missing-module.v:3
module dut(input clk, d, output q);
  FDRE stage(.C(clk), .D(d), .Q(q));
endmodule
