-- differs: the sensitivity list leaves out `clear` | reset-not-listed.vhd:5
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, clear, d : in std_logic; q : out std_logic := '0'); end;
architecture a of dut is begin
  process (clk) begin
    if clear = '1' then q <= '0'; elsif rising_edge(clk) then q <= d; end if;
  end process;
end;
