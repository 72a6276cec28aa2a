-- Every operator, with and without signs.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dut is
  port (a : in std_logic_vector(4 downto 0); b : in std_logic_vector(2 downto 0);
        sums : out std_logic_vector(29 downto 0); products : out std_logic_vector(34 downto 0);
        shifts : out std_logic_vector(29 downto 0); tests : out std_logic_vector(13 downto 0));
end;
architecture a of dut is
  signal u : unsigned(4 downto 0) := (others => '0');
  signal v, d : unsigned(2 downto 0) := "001";
  signal s : signed(4 downto 0) := (others => '0');
  signal t, e : signed(2 downto 0) := "001";
  signal n : natural range 0 to 7;
begin
  u <= unsigned(a); v <= unsigned(b); s <= signed(a); t <= signed(b);
  d <= v(2 downto 1) & '1'; e <= t(2 downto 1) & '1'; n <= to_integer(v);
  sums <= std_logic_vector((u + v) & (u - v) & unsigned((s + t) & (s - t) & (-s) & (abs s)));
  products <= std_logic_vector((u * v) & (u / d) & (u mod d) & unsigned((s * t) & (s / e) & (s mod e) & (s rem e)));
  shifts <= std_logic_vector(shift_left(u, n) & shift_right(u, n) & rotate_left(u, n) & rotate_right(u, n)
                             & unsigned(shift_right(s, n)) & (u nand (v & "01")));
  tests <= (u ?< v) & (u ?<= v) & (u ?> v) & (u ?>= v) & (s ?< t) & (s ?<= t) & (s ?> t) & (s ?>= t) & (s ?= t)
           & (u ?/= v) & (and a) & (or b) & (xor a) & (a(0) xnor b(0));
end;
