`include "codes.vh"
`include "cells.v"
`default_nettype none
module dut(input wire clk, rst, din, output wire [`R-1:0] s);
  wire [`R-1:0] taps = `R'b011;
  wire [`R-1:0] next = {s[`R-2:0], din} ^ `MASK(taps, s[`R-1]);
`ifdef INVERTED
  this is never read
`elsif R
  register #(`R) r(clk, rst, next, s);
`else
  nor is this
`endif
endmodule
