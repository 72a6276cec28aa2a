module dut(input logic clk, input logic [2:0] syndrome, output reg [1:0] place = 0, output reg [1:0] other = 0);
  function automatic logic [1:0] lowest(input logic [2:0] s);
    logic none;
    none = s == 0;
    if (none) return 3;
    for (int i = 0; i < 2; i++) if (s[i]) return i;
    return 2;
  endfunction
  always_ff @(posedge clk) {place, other} <= {lowest(syndrome), place};
endmodule
