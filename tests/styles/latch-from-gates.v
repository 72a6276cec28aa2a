// refused: a combinational loop | qbar | latch-from-gates.v:
module dut(input s, r, output q);
  wire qbar;
  nor (q, r, qbar);
  nor (qbar, s, q);
endmodule
