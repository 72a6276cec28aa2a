// Blocking assignments race with nothing when no other block reads them on the edge.
module dut(input clk, rst, d, output y);
  reg [2:0] b;
  reg fb;
  always @(posedge clk)
    if (rst) b = 0;
    else begin
      fb = d ^ b[2];
      b[2] = b[1];
      b[1] = b[0] ^ fb;
      b[0] = fb;
    end
  assign y = b[2];
endmodule
