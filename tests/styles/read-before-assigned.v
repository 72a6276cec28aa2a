// differs: `sum` is read before it is assigned | read-before-assigned.v:6
module dut(input a, b, c, output reg y);
  reg sum;
  always @* begin
    y = sum ^ c;
    sum = a ^ b;
  end
endmodule
