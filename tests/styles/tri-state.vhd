library ieee; use ieee.std_logic_1164.all;
entity dut is port (s, a, b : in std_logic; y : out std_logic); end;
architecture a of dut is begin
  y <= a when s = '1' else 'Z';
  y <= b when s = '0' else 'Z';
end;
