// Checks frames that end in their CRC-16/IBM-3740.
module crc_checker(input clk, clear, en, d, output ok);
  reg [15:0] r;
  assign ok = r == 0;
  always @(posedge clk)
    if (clear) r <= 16'hFFFF;
    else if (en) r <= {r[14:0], 1'b0} ^ (d != r[15] ? 16'h1021 : 16'h0000);
endmodule
