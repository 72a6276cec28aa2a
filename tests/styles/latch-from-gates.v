module dut(input clk, rst_n, d, output q);
  wire low, s, r, m, mbar, t, u, qbar;
  not (low, clk);
  nand (s, d, low, rst_n), (r, s, low);
  nand (m, s, mbar), (mbar, r, m, rst_n);
  nand (t, m, clk), (u, mbar, clk);
  nand (q, t, qbar), (qbar, u, q, rst_n);
endmodule
