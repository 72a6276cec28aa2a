module dut(input clk, rst, input signed [3:0] a, input [2:0] b, output reg [3:0] y = 0, output [7:0] z, output reg [1:0] w);
  reg [2:0] count;
  always @(posedge clk)
    if (rst) count <= 0;
    else begin count <= (count + 1) % 7; y <= (a >>> b[1:0]) + (a < -2) - count; end
  assign z = a * $signed({1'b0, b}) + (8'd200 / (b + 8'd1)) + (1 << b);
  always @* casez (a) 4'b1???: w = 3; 4'b?1??: w = 2; 4'b??1?: w = 1; default: w = a[0 +: 2]; endcase
endmodule
