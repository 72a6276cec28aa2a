// 1+X^3+X^5 at 8 bits a clock, under a header that is not scrambled.
module scrambler_with_header(input clk, rst, input [1:0] header, input [7:0] data, output [9:0] block);
  integer i;
  reg [4:0] state;
  reg [12:0] line;
  always @* begin
    line = {state, 8'h00};
    for (i = 7; i >= 0; i = i - 1) line[i] = data[i] ^ line[i + 3] ^ line[i + 5];
  end
  assign block = {header, line[7:0]};
  always @(posedge clk) state <= rst ? 5'd0 : line[4:0];
endmodule
