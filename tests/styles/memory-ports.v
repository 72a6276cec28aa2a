// A memory that starts at address 2, with a write of part of a word, and a second write that wins.
module dut(input clk, we, half, input [1:0] a, b, input [3:0] d, output [3:0] now, output reg [3:0] late = 0);
  reg [3:0] cells [2:5];
  integer i;
  initial for (i = 2; i < 6; i = i + 1) cells[i] = 3 * i;
  always @(posedge clk) begin
    if (we) cells[a + 2] <= d;
    if (half) cells[b + 2][1:0] <= ~d[3:2];
    late <= cells[a + 2];
  end
  assign now = cells[b + 2];
endmodule
