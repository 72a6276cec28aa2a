module dut(input clk, input [1:0] syndrome, output reg [3:0] pattern = 0);
  reg [3:0] patterns [0:3];
  initial $readmemb("patterns.mem", patterns);
  always @(posedge clk) pattern <= patterns[syndrome];
endmodule
