// falling
module dut(input clk, rst, en, d, output q);
  reg [2:0] r;
  always @(negedge clk or posedge rst) if (rst) r <= 3'b101; else if (en) r <= {r[1:0], d ^ r[2]};
  assign q = r[2];
endmodule
