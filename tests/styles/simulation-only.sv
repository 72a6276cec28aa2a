module dut(input logic clk, rst, d, output logic [3:0] q);
  // synthesis translate_off
  initial begin #1000000 $display("late"); end
  // synthesis translate_on
  initial $monitor("%b", q);
  always @(posedge clk) begin : shift
    logic fb;
    fb = q[3] ^ d;
    if (rst) q <= 4'b1;
    else for (int i = 0; i < 4; i++) q[i] <= i == 0 ? fb : q[(i + 3) % 4] ^ (i == 1 && fb);
    if (rst) assert (d !== 1'bz) else $error("floating");
    assert (d !== 1'bz) else begin $error("floating"); end
    assert (d !== 1'bz) $write(""); else $error("floating");
  end
endmodule
