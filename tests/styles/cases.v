// Tables that are full, sparse, overlapping and with wild cards.
module dut(input [3:0] a, input [4:0] wide, output reg [2:0] full, sparse, wild, first);
  always @* begin
    case (a)
      0, 5, 9: full = 1;
      5, 6: full = 2;
      4'b1x00: full = 7;
      1, 2, 3: full = wide[2:0];
      20: full = 6;
      default: full = 4;
    endcase
    sparse = 0;
    case (wide & 5'h19) 5'h08: sparse = 3; 5'h19: sparse = a; endcase
    casez (a) 4'b1???: wild = 4; 4'b01??: wild = 3; 4'b001?: wild = 2; 4'b000?: wild = a[0]; endcase
    case (1'b1) a[2]: first = 5; a[0]: first = 6; default: first = 0; endcase
  end
endmodule
