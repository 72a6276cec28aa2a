module dut(input clk, rst, mode, d, output reg p, q);
  wire preset = rst & mode, clear = rst & ~mode;
  always @(posedge clk or posedge clear or posedge preset) if (clear) p <= 0; else if (preset) p <= 1; else p <= d;
  always @(posedge clk or posedge clear or posedge preset) if (preset) q <= 1; else if (clear) q <= 0; else q <= p;
endmodule
