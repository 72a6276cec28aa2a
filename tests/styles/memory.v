// warns: no initial value
module dut(input clk, we, input [1:0] a, b, input [2:0] d, output [2:0] y, output reg [2:0] z);
  reg [2:0] ram [0:3];
  reg [2:0] rom [3:0];
  initial begin rom[0] = 3; rom[1] = 5; rom[2] = 6; rom[3] = 1; end
  always @(posedge clk) begin
    if (we) ram[a] <= d;
    z <= rom[b] ^ ram[b];
  end
  assign y = ram[a];
endmodule
