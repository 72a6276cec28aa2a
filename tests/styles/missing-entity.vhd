-- refused: unknown part `dff` | missing-entity.vhd:7
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; q : out std_logic); end;
architecture a of dut is
  component dff port (clk, d : in std_logic; q : out std_logic); end component;
begin
  stage : dff port map (clk, d, q);
end;
