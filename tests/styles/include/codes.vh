`ifndef CODES
`define CODES
`define R 3
`define MASK(word, by) \
  ((word) & {`R{by}})
`endif
