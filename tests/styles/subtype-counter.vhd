library ieee;
use ieee.std_logic_1164.all;

entity dut is
  port (clk, d : in std_logic; y : out std_logic);
end;

architecture rtl of dut is
  subtype shift_number is integer range 1 to 7;
  signal count : shift_number;
begin
  process begin
    wait until clk = '1';
    if count = 7 then count <= 1; else count <= count + 1; end if;
  end process;
  y <= d when count <= 4 else '0';
end;
