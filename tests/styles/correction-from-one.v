// A Hamming decoder whose positions count from 1.
module dut(input [7:1] r, output reg [7:1] v);
  wire [2:0] s = {^(r & 7'b1111000), ^(r & 7'b1100110), ^(r & 7'b1010101)};
  always @(r or s) begin
    v[7:1] = r[7:1];
    if (s != 0) v[s] = ~v[s];
  end
endmodule
