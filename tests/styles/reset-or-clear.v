// One test covers an asynchronous reset and a clear that waits for the clock. Some stages have no reset, one has
// nothing else, and the clock is tested too.
module dut(input clk, rst_n, clear, d, output reg [2:0] r, output reg late = 0, output reg fixed);
  always @(posedge clk or negedge rst_n)
    if (!rst_n || clear && r[0]) begin
      r <= 3'b101;
      fixed <= 1;
    end else if (clk) begin
      r <= {r[1:0], d};
      late <= r[2];
    end
endmodule
