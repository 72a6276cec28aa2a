// warns: `flag` has two drivers at once
module dut(input [3:0] a, output [3:0] y, output flag);
  assign y = ~a;
  assign flag = a[0];
  assign flag = a[1];
endmodule
