module dut(input clk, rst, gate, din, output dout);
  reg [2:0] b;
  tri line;
  wire fb = gate & (din ^ b[2]);
  assign line = gate ? din : 1'bz;
  bufif0 (line, b[2], gate);
  always @(posedge clk) b <= rst ? 0 : {b[1], b[0] ^ fb, fb};
  assign dout = line;
endmodule
