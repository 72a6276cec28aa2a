module dut(input clk, rst, d, output reg [6:0] word, output q);
  reg [2:0] i;
  always @(posedge clk or posedge rst)
    if (rst) begin i <= 0; word <= 0; end
    else begin word[i] <= d; i <= i == 6 ? 0 : i + 1; end
  assign q = word[6 - i];
endmodule
