library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, d : in std_logic; y : out std_logic); end;
architecture a of dut is
  signal count : integer range 1 to 7;
begin
  process (clk) begin
    if rising_edge(clk) then if count = 7 then count <= 1; else count <= count + 1; end if; end if;
  end process;
  y <= d when count <= 4 else '0';
end;
