module dut(input [1:0] a, output reg [7:0] y);
  always @* begin
    y = {a, a[0] === 1'bx, a[1] !== 1'bz, ^a === 1'bx, 3'b000};
    if (a[0] == 1'bx) y[0] = 1;
    if (a[0] != 1'bx) y[1] = 1;
    if (a != 2'b1x) y[2] = 1;
  end
endmodule
