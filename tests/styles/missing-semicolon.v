// refused: syntax error | missing-semicolon.v:4
module dut(input a, output y);
  wire t = ~a
  assign y = t;
endmodule
