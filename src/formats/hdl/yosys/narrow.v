// A rule for Yosys's `techmap`: a divider leaves out the high bits that are 0 in both of its operands.
(* techmap_celltype = "$div $mod" *)
module narrow (A, B, Y);
    parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
    parameter _TECHMAP_CELLTYPE_ = "";
    parameter [A_WIDTH-1:0] _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0;
    parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
    input [A_WIDTH-1:0] A;
    input [B_WIDTH-1:0] B;
    output [Y_WIDTH-1:0] Y;

    function integer used(input integer width, input [A_WIDTH+B_WIDTH-1:0] known, value);
        integer i;
        begin
            used = 1;
            for (i = 0; i < width; i = i + 1)
                if (!known[i] || value[i] !== 1'b0) used = i + 1;
        end
    endfunction

    localparam A_USED = used(A_WIDTH, _TECHMAP_CONSTMSK_A_, _TECHMAP_CONSTVAL_A_);
    localparam B_USED = used(B_WIDTH, _TECHMAP_CONSTMSK_B_, _TECHMAP_CONSTVAL_B_);
    localparam WIDTH = A_USED > B_USED ? A_USED : B_USED;

    // With a 0 on top of each, neither is negative.
    wire _TECHMAP_FAIL_ = A_USED == A_WIDTH && A_SIGNED || B_USED == B_WIDTH && B_SIGNED || WIDTH >= Y_WIDTH;
    generate
        if (_TECHMAP_CELLTYPE_ == "$div") assign Y = {A[A_USED-1:0] / B[B_USED-1:0]};
        else assign Y = {A[A_USED-1:0] % B[B_USED-1:0]};
    endgenerate
endmodule
