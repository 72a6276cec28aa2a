package code_pkg;
  localparam int R = 3;
  localparam logic [2:0] G = 3'b011, OFFSET = 3'b100;
  function automatic logic [2:0] divide(input logic [2:0] s, input logic d);
    return {s[1:0], d} ^ (s[2] ? G : 3'b000);
  endfunction
endpackage
