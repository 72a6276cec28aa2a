// registers: state count word
module dut(input logic clk, rst_n, start, input logic [3:0] m, output logic v, busy);
  typedef enum logic [1:0] {IDLE, SEND, DONE} state_t;
  state_t state, next;
  logic [2:0] count;
  logic [3:0] word;
  always_ff @(posedge clk, negedge rst_n)
    if (!rst_n) begin state <= IDLE; count <= '0; word <= '0; end
    else begin
      state <= next;
      count <= state == SEND ? count + 1'b1 : '0;
      if (state == IDLE) word <= m;
    end
  always_comb begin
    next = state;
    unique case (state)
      IDLE: if (start) next = SEND;
      SEND: if (count == 3) next = DONE;
      default: next = IDLE;
    endcase
  end
  assign busy = state != IDLE;
  assign v = state == SEND && word[3 - count];
endmodule : dut
