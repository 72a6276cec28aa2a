// Powers and logarithms of GF(16), worked out in an `initial` block.
module dut(input [3:0] a, b, output [3:0] product, inverse);
  reg [3:0] power [0:14], logarithm [0:15], x;
  integer i;
  initial begin
    x = 1;
    logarithm[0] = 0;
    for (i = 0; i < 15; i = i + 1) begin
      power[i] = x;
      logarithm[x] = i;
      x = {x[2:0], 1'b0} ^ (x[3] ? 4'b0011 : 4'b0000);
    end
  end
  assign product = a == 0 || b == 0 ? 0 : power[(logarithm[a] + logarithm[b]) % 15];
  assign inverse = power[(15 - logarithm[a]) % 15];
endmodule
