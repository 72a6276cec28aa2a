-- registers: Stages[0] Stages[1] Stages[2]
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dut is port (clk, we : in std_logic; a, d : in std_logic_vector(1 downto 0); y, z, w, half : out std_logic_vector(1 downto 0)); end;
architecture a of dut is
  subtype symbol is std_logic_vector(1 downto 0);
  type row is array (natural range <>) of symbol;
  constant times_alpha : row(0 to 3) := ("00", "10", "11", "01");
  signal Stages : row(0 to 2) := (others => "01");
  signal ram : row(0 to 3) := ("00", "01", "10", "11");
  signal wide : std_logic_vector(7 downto 0);
begin
  process (clk) begin
    if rising_edge(clk) then
      Stages <= times_alpha(to_integer(unsigned(d xor Stages(2)))) & Stages(0 to 1);
      if we = '1' then ram(to_integer(unsigned(a))) <= d; end if;
    end if;
  end process;
  y <= Stages(2);
  z <= ram(to_integer(unsigned(d)));
  w <= Stages(0);
  wide <= Stages(0) & Stages(1) & Stages(2) & d;
  half <= wide(2 * to_integer(unsigned(a)) + 1 downto 2 * to_integer(unsigned(a)));
end;
