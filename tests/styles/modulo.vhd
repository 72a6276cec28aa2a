library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dut is port (clk, up : in std_logic; y, z : out std_logic_vector(3 downto 0)); end;
architecture a of dut is
  signal i : integer range 0 to 6 := 0;
begin
  process (clk) begin
    if rising_edge(clk) then if up = '1' then i <= (3 * i + 1) mod 7; else i <= (i - 1) mod 7; end if; end if;
  end process;
  y <= std_logic_vector(to_signed((i - 4) rem 3, 4));
  z <= std_logic_vector(to_signed((1 - i) / 2, 4));
end;
