module dut(input clk, rst, d, output reg [2:0] s);
  task shift_in(input b); s <= {s[1], s[0] ^ s[2], b ^ s[2]}; endtask
  always @(posedge clk) if (rst) s <= 0; else shift_in(d);
endmodule
