-- differs: `busy` has two drivers | flag-with-two-drivers.vhd:12
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; y, busy : out std_logic := '0'); end;
architecture a of dut is begin
  process (clk) begin
    if rising_edge(clk) then
      y <= d;
      busy <= d;
    end if;
  end process;
  with d select
    busy <= '1' when '1', '0' when others;
end;
