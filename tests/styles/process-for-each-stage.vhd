library ieee;
use ieee.std_logic_1164.all;

entity dut is
  port (clk, d : in std_logic; y : out std_logic);
end;

architecture rtl of dut is
  signal b : std_logic_vector(2 downto 0) := "011";
begin
  b(0) <= d xor b(2) when rising_edge(clk);
  stages : for i in 1 to 2 generate
    process (clk) begin
      if rising_edge(clk) then b(i) <= b(i - 1); end if;
    end process;
  end generate;
  y <= b(2);
end;
