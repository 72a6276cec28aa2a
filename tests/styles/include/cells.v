`ifndef CELLS
`define CELLS
module register #(parameter W = 1) (input wire clk, rst, input wire [W-1:0] d, output reg [W-1:0] q);
  always @(posedge clk) q <= rst ? 0 : d;
endmodule
`endif
