// CRC-4 with a preset, which only the reset restores. The CRC leaves once `active` falls.
module serial_preset_crc(input clk, rst, active, d, output q);
  reg [3:0] r;
  assign q = r[3];
  always @(posedge clk) r <= rst ? 4'hF : {r[2:0], 1'b0} ^ (active && d != r[3] ? 4'h3 : 4'h0);
endmodule
