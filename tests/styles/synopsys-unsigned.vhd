-- VHDL 93
library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_arith.all; use ieee.std_logic_unsigned.all;
use ieee.std_logic_misc.all;
entity dut is
  port (a : in std_logic_vector(4 downto 0); b : in std_logic_vector(2 downto 0);
        plain : out std_logic_vector(32 downto 0); typed : out std_logic_vector(29 downto 0);
        resized : out std_logic_vector(21 downto 0); tests : out std_logic_vector(7 downto 0));
end;
architecture a of dut is
  function digit(holds : boolean) return std_logic is
  begin
    if holds then return '1'; else return '0'; end if;
  end;
  signal mixed : std_logic_vector(5 downto 0);
  signal product : std_logic_vector(7 downto 0);
  signal same, other : std_logic_vector(4 downto 0);
  signal inverse : signed(5 downto 0);
begin
  plain <= (a + b) & (a - 7) & (9 + a) & (a + b(0)) & (a * b) & shl(a, b);
  mixed <= unsigned(a) + signed(b);
  product <= signed(a) * signed(b);
  same <= unsigned(a) - unsigned(b);
  other <= signed(a) + 3;
  inverse <= -conv_signed(unsigned(a), 6);
  typed <= mixed & product & same & other & std_logic_vector(inverse);
  resized <= conv_std_logic_vector(conv_integer(a) - 9, 7) & conv_std_logic_vector(signed(b), 5) & ext(b, 5) & sxt(b, 5);
  tests <= digit(a < b) & digit(a = 5) & digit(b >= 3) & digit(a /= b) & digit(signed(a) < signed(b))
           & digit(unsigned(a) > 12) & xor_reduce(a) & nor_reduce(b);
end;
