// registers: q
module ff(input clk, clr, d, output reg q); always @(posedge clk) q <= d & ~clr; endmodule
module dut(clk, rst, x, y);
  input clk, rst, x;
  output y;
  supply1 high;
  (* keep = "true" *) wire [2:0] q;
  xnor #2 (a, x, q[2], high);
  nand g1(b, a, q[0], high), g2(c, b, b);
  nor (e, c, q[1]);
  not (y, e);
  ff stages[2:0] (clk, rst, {q[1] ^ c, q[0], a}, q);
endmodule
