// One stage of a pipeline with valid and ready on both sides.
module enc(input clk, rst, in_valid, input [3:0] in_data, output in_ready, output reg out_valid, output reg [6:0] out_data, input out_ready);
  wire [3:0] m = in_data;
  assign in_ready = !out_valid || out_ready;
  always @(posedge clk) if (rst) out_valid <= 0; else if (in_ready) begin out_valid <= in_valid; out_data <= {m, m[1]^m[2]^m[3], m[0]^m[1]^m[2], m[0]^m[2]^m[3]}; end
endmodule
