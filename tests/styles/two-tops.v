// refused: `one` and `other` could each be the top | --top
module one(input a, output y); assign y = a; endmodule
module other(input a, output y); assign y = ~a; endmodule
