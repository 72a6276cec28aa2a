// differs: `b` is assigned with `=` | blocking-through-a-wire.v:6
module dut(input clk, d, output reg y = 0);
  reg b = 0;
  wire same = b;
  always @(posedge clk) begin
    b = d;
    y <= same;
  end
endmodule
