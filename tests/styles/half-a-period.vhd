-- refused: `pulse` gets one value on the clock's edge and another after it | half-a-period.vhd:7
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; pulse : out std_logic); end;
architecture a of dut is begin
  process (clk) begin
    pulse <= '0';
    if rising_edge(clk) then pulse <= d; end if;
  end process;
end;
