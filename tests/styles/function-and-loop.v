// registers: crc
module dut(input clk, rst, en, input [3:0] data, output reg [7:0] crc, output parity);
  integer i;
  reg [7:0] t;
  function [7:0] step(input [7:0] c, input d);
    step = {c[6:0], 1'b0} ^ (c[7] ^ d ? 8'h07 : 8'h00);
  endfunction
  always @(posedge clk)
    if (rst) crc <= 8'hFF;
    else if (en) begin
      t = crc;
      for (i = 0; i <= 3; i = i + 1) t = step(t, data[i]);
      crc <= t;
      $display("crc = %h at %t", crc, $time);
    end
  assign parity = ^crc;
endmodule
