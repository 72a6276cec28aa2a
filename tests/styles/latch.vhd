-- warns: `q` is a latch
library ieee; use ieee.std_logic_1164.all;
entity dut is port (en, d : in std_logic; q : out std_logic); end;
architecture a of dut is begin
  process (en, d) begin if en = '1' then q <= d; end if; end process;
end;
