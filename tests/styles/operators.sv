// Every operator, with and without signs, and with operands of unequal widths.
module dut(input [4:0] a, input [2:0] b, input signed [4:0] s, input signed [2:0] t,
           output [47:0] sums, output [59:0] products, output [59:0] shifts, output [23:0] tests);
  wire [2:0] d = b | 3'd1;
  wire signed [2:0] e = t | 3'sd1;
  wire [7:0] s0 = a + b, s1 = a - b, s2 = s + t, s3 = s - t, s4 = -s, s5 = s + b;
  wire [9:0] p0 = a * b, p1 = s * t;
  wire [5:0] p2 = a / d, p3 = s / e, p4 = a % d, p5 = s % e;
  wire [7:0] p6 = 2 ** b, p7 = (a - 9) % 7;
  wire [9:0] h0 = a << b, h1 = s <<< b, h2 = a >> b, h3 = s >>> b, h4 = s >> b, h5 = 10'h2c5 >> a;
  assign sums = {s0, s1, s2, s3, s4, s5};
  assign products = {p0, p1, p2, p3, p4, p5, p6, p7};
  assign shifts = {h0, h1, h2, h3, h4, h5};
  assign tests = {a < b, a <= b, a > b, a >= b, s < t, s <= t, s > t, s >= t, s < b, a > 20, s < -3, a == b,
                  s == t, s != t, &a, |b, ^a, ~^a, ~&b, ~|b, !a, a && b, a[1:0] || t, a === b};
endmodule
