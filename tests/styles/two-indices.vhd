library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dut is
  port (clk, d : in std_logic; i, j : in std_logic_vector(1 downto 0); y : out std_logic;
        row : out std_logic_vector(3 downto 0); pair : out std_logic_vector(1 downto 0));
end;
architecture a of dut is
  type grid is array (1 to 4) of std_logic_vector(3 downto 0);
  signal cells : grid := (x"1", x"7", x"c", x"a");
  signal m, n : natural range 0 to 3;
  signal k : natural range 0 to 1;
begin
  m <= to_integer(unsigned(i));
  n <= to_integer(unsigned(j));
  k <= n / 2;
  process (clk) begin if rising_edge(clk) then cells(m + 1)(n) <= d; end if; end process;
  y <= cells(n + 1)(m);
  row <= cells(m + 1);
  pair <= cells(2)(2 * k + 1 downto 2 * k);
end;
