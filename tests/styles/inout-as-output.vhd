library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; q : inout std_logic_vector(2 downto 0) := "101"); end;
architecture a of dut is begin
  process (clk) begin if rising_edge(clk) then q <= q(1 downto 0) & (d xor q(2)); end if; end process;
end;
