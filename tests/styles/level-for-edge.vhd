-- warns: this process tests the level of `clk`
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; y : out std_logic); end;
architecture a of dut is
  signal r : std_logic_vector(1 downto 0) := "01";
begin
  process (clk) begin if (clk = '1') then r <= r(0) & (r(1) xor d); end if; end process;
  y <= r(1);
end;
