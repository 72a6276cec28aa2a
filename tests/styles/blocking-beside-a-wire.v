// The wire is read only before the register changes, or in another branch.
module dut(input clk, rst, d, output y);
  reg [2:0] b;
  wire fb = d ^ b[2];
  always @(posedge clk) begin
    if (rst) b = 0;
    else
      case (d)
        0: begin b = {b[1], b[0] ^ fb, fb}; end
        1: b = {b[1], b[0], fb};
      endcase
  end
  assign y = fb;
endmodule
