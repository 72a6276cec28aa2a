module spare(input a, output y); assign y = a; endmodule
module dut(input clk, a, output reg y = 1); always @(posedge clk) y <= y ^ a; endmodule
