module dut(input clk, en, d, output q);
  reg [1:0] r = 2'b01;
  wire gated = clk & en;
  always @(posedge gated) r <= {r[0], d ^ r[1]};
  assign q = r[1];
endmodule
