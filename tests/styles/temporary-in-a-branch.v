module dut(input clk, rst, d, output reg y);
  reg [2:0] b = 0;
  reg sum;
  always @* if (rst) y = 0; else begin sum = b[2] ^ d; y = sum; end
  always @(posedge clk) b <= {b[1:0], d};
endmodule
