library ieee; use ieee.std_logic_1164.all; use std.textio.all;
entity bench is end;
architecture a of bench is
  signal clk, y : std_logic := '0';
begin
  uut : entity work.dut port map (clk, '1', '1', '0', y);
  process file log : text open write_mode is "log.txt"; begin wait for 5 ns; wait; end process;
end;
