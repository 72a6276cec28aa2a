-- refused: two drivers | two-processes.vhd:
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, a, b : in std_logic; q : out std_logic); end;
architecture a of dut is begin
  process (clk) begin if rising_edge(clk) then q <= a; end if; end process;
  process (clk) begin if rising_edge(clk) then q <= b; end if; end process;
end;
