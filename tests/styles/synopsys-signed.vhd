library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_signed.all;
entity dut is
  port (a : in std_logic_vector(4 downto 0); b : in std_logic_vector(2 downto 0);
        y : out std_logic_vector(22 downto 0); less, negative : out std_logic);
end;
architecture a of dut is begin
  y <= (a + b) & (a - 3) & (a * b) & (-a);
  less <= '1' when a < b else '0';
  negative <= '1' when a < 0 else '0';
end;
