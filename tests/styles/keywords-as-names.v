// Verilog 2001
module dut(input clk, bit, output byte);
  reg [1:0] int = 0;
  wire do = bit ^ int[1];
  always @(posedge clk) int <= {int[0], do};
  assign byte = int[1];
endmodule
