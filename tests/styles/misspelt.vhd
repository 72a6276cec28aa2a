-- refused: feedbak | misspelt.vhd:5
library ieee; use ieee.std_logic_1164.all;
entity dut is port (a : in std_logic; y : out std_logic); end;
architecture a of dut is begin
  y <= a xor feedbak;
end;
