// Each byte enters at the low end, so the register holds m(X) mod g(X) until a zero byte follows.
module crc_wants_zeros(input clk, rst, input [7:0] data, output reg [7:0] crc);
  integer i;
  reg [7:0] r;
  always @(posedge clk) begin
    r = crc;
    for (i = 7; i >= 0; i = i - 1) r = {r[6:0], data[i]} ^ (r[7] ? 8'h07 : 8'h00);
    crc <= rst ? 8'h00 : r;
  end
endmodule
