// refused: `held` is a latch | latch.v:4
module dut(input en, d, output y);
  reg held;
  always @* if (en) held = d;
  assign y = held;
endmodule
