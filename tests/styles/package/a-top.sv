`timescale 1ns/1ps
module dut import code_pkg::*; (input logic clk, rst, din, output logic [R-1:0] s);
  always_ff @(posedge clk) s <= rst ? '0 : divide(s, din) ^ code_pkg::OFFSET;
endmodule
