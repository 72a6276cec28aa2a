module bench;
  reg clk = 0;
  wire y;
  dut uut(.clk(clk), .a(1'b1), .y(y));
  initial begin repeat (3) @(negedge clk); end
endmodule
