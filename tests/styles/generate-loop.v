// registers: q
module dff(input clk, rst, d, output reg q, output qbar);
  assign qbar = ~q;
  always @(posedge clk or posedge rst) if (rst) q <= #1 0; else q <= #1 d;
endmodule
module dut #(parameter R = 4, parameter [R:0] G = 5'b10011) (input clk, rst, gate, din, output dout);
  wire [R-1:0] q;
  wire fb = gate & (din ^ q[R-1]);
  genvar i;
  generate for (i = 0; i < R; i = i + 1) begin : stage
    if (i == 0) dff u(.clk(clk), .rst(rst), .d(fb), .q(q[i]));
    else dff u(.clk(clk), .rst(rst), .d(q[i-1] ^ (fb & G[i])), .q(q[i]), .qbar());
  end endgenerate
  assign dout = gate ? din : q[R-1];
endmodule
