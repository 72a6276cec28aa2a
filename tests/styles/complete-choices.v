module dut(input clk, d, output reg y, output reg z);
  reg [1:0] state = 0;
  always @(posedge clk) case (state) 0: state <= 1; 1: state <= 2; 2: state <= 0; endcase
  always @* case (state) 0: y = d; 1: y = ~d; 2: y = 1; endcase
  always @* if (d == 1) z = state[0]; else if (d == 0) z = state[1];
endmodule
