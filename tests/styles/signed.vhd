library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dut is port (a, b : in std_logic_vector(3 downto 0); shifted, quotient, modulo, rest, size, least, turned : out std_logic_vector(3 downto 0); product : out std_logic_vector(7 downto 0)); end;
architecture a of dut is
  signal x, y : signed(3 downto 0) := "0001";
begin
  x <= signed(a) when a(0) = '0' or a(0) = '1' else "0001";
  y <= signed(b) when b(0) = '1' or b(1) = '1' else "0100";
  shifted <= std_logic_vector(shift_right(x, to_integer(unsigned(y(2 downto 1)))));
  quotient <= std_logic_vector(x / y);
  modulo <= std_logic_vector(x mod y);
  rest <= std_logic_vector(x rem y);
  size <= std_logic_vector(abs x);
  least <= std_logic_vector(x) when x < y else std_logic_vector(-y);
  turned <= std_logic_vector(rotate_left(unsigned(x), 1));
  product <= std_logic_vector(x * y);
end;
