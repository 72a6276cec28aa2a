library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, t : in std_logic; y : out std_logic); end;
architecture a of dut is
  signal Half, Slow : std_logic := '0';
begin
  process (clk) begin if rising_edge(clk) then Half <= Half xor t; end if; end process;
  process (Half) begin if rising_edge(Half) then Slow <= not Slow; end if; end process;
  y <= Slow;
end;
