-- differs: `second` gets its clock through more assignments | copied-clock.vhd:9
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; y : out std_logic); end;
architecture a of dut is
  signal copy, first, second : std_logic := '0';
begin
  copy <= clk;
  process (clk) begin if rising_edge(clk) then first <= d; end if; end process;
  process (copy) begin if rising_edge(copy) then second <= first; end if; end process;
  y <= second;
end;
