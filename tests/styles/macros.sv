// Pasting, a default argument, a macro's name as an argument, and conditions.
`define WIDTH 4
`define STAGE(n) stage_``n
`define TAP(mask, of = u) ^(of & `WIDTH'b``mask)
`define SUM(mask) ^(u & mask)
`define BOTH(WHAT) `WHAT(4'b1110), \
                   `WHAT(4'b0111)
`define AGAIN(Queue) {`BOTH(Queue)}
`define UNUSED
`undef UNUSED
module dut(input [`WIDTH-1:0] u, output [6:0] y);
  wire `STAGE(1) = `TAP(1011), stage_2 = `TAP(0110,
                                              ~u);
`ifdef UNUSED
  `include "not-there.vh"
`elsif WIDTH
  wire QvQ = u[0];
`else
  wire QvQ = 0;
`endif
  assign y = {stage_1, `STAGE(2), `BOTH(SUM), `AGAIN(SUM), QvQ};
endmodule
