// refused: `y` has two drivers
module dut(input a, b, s, t, output y);
  assign y = s ? a : 1'bz;
  assign y = t ? b : 1'bz;
endmodule
