// warns: `held` is a latch
module dut(input en, d, output y);
  reg held;
  always @* if (en) held = d;
  assign y = held;
endmodule
