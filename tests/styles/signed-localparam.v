module dut(input clk, d, output y);
  localparam [15:0] STAGES = 4;
  localparam signed SHIFT = 1 - STAGES;
  reg [3:0] r = 0;
  always @(posedge clk) r <= {r[2:0], d ^ r[3]};
  assign y = SHIFT > 0 ? r << SHIFT : r >> -SHIFT;
endmodule
