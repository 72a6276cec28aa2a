// differs: the sensitivity list leaves out `a` | short-list.v:3
module dut(input [2:0] a, output reg y);
  always @(a[0] or a[1]) y = ^a;
endmodule
