// Bits and slices are chosen by inputs, in vectors that are numbered every way.
module dut(input clk, input [1:0] i, input [2:0] j, input [7:0] d, output [9:0] picked, output reg [8:1] up,
           output reg [7:0] low, output reg [11:4] kept = 0);
  wire [0:7] rising = d;
  wire [10:3] offset = d;
  assign picked = {d[j], rising[j], offset[j + 3], d[i +: 3], rising[i +: 2], offset[i + 7 -: 2]};
  always @* begin
    up[8:1] = d;
    up[j + 1] = ~up[j + 1];
  end
  always @* begin
    low = 0;
    low[2 * i +: 2] = d[1:0];
  end
  always @(posedge clk) kept[j + 4] <= d[0];
endmodule
