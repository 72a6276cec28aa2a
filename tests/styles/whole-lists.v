// A list need not have constants, temporaries or loop counters, and may name bits one by one.
module part(input [2:0] a, taps, output reg y);
  integer i;
  reg sum;
  always @(a[0], a[1], a[2]) begin
    sum = 0;
    for (i = 0; i < 3; i = i + 1) sum = sum ^ a[i] & taps[i];
    y = sum;
  end
endmodule
module dut(input clk, input [2:0] a, output y);
  reg [2:0] held = 3'b001;
  wire [2:0] taps = 3'b101;
  always @(posedge clk) held <= a;
  part u(held, taps, y);
endmodule
