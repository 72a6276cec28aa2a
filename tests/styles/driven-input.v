// refused: `a` has two drivers
module dut(input a, b, output y);
  assign a = ~b;
  assign y = a;
endmodule
