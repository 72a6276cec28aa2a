// differs: the sensitivity list leaves out `key` | short-list-in-a-function.v:6
module dut(input a, key, output reg y);
  function mixed(input x);
    mixed = x ^ key;
  endfunction
  always @* y = mixed(a);
endmodule
