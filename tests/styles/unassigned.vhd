-- refused: nothing drives `Tap` | unassigned.vhd:5
library ieee; use ieee.std_logic_1164.all;
entity dut is port (a : in std_logic; y : out std_logic); end;
architecture a of dut is
  signal Tap : std_logic;
begin
  y <= a xor Tap;
end;
