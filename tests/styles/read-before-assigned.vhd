-- differs: `sum` is read before it is assigned | read-before-assigned.vhd:6
library ieee; use ieee.std_logic_1164.all;
entity dut is port (a, b, c : in std_logic; y : out std_logic); end;
architecture a of dut is begin
  process (a, b, c)
    variable sum : std_logic := '0';
  begin
    y <= sum xor c;
    sum := a xor b;
  end process;
end;
