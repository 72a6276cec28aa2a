// differs: `r` is set, reset or loaded asynchronously | asynchronous-load.v:3
module dut(input clk, load, input [2:0] seed, output reg [2:0] r = 1);
  always @(posedge clk or posedge load)
    if (load) r <= seed;
    else r <= {r[1:0], r[2] ^ r[1]};
endmodule
