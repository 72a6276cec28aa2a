module dut(input clk, rst, d, output y);
  integer count;
  always @(posedge clk) count <= rst || count >= 6 ? 0 : count + 1;
  assign y = count < 4 ? d : count == 5;
endmodule
