// refused: edge and its test disagree | reset-edge-and-test.v:4
module dut(input clk, rst, d, output y);
  reg [2:0] b = 0;
  always @(posedge clk or negedge rst) if (rst) b <= 0; else b <= {b[1:0], d};
  assign y = b[2];
endmodule
