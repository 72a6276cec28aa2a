-- A list need not have a signal that never changes, or what is used only on the edge, even through a variable.
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst, d : in std_logic; y : out std_logic); end;
architecture a of dut is
  signal taps : std_logic_vector(2 downto 0) := "011";
  signal r, masked : std_logic_vector(2 downto 0);
begin
  shift : process (clk, rst)
    variable fb : std_logic;
  begin
    fb := r(2) xor d;
    if rst = '1' then r <= taps; elsif clk'event and clk = '1' then r <= r(1 downto 0) & fb; end if;
  end process shift;
  process (r) begin
    for d in masked'range loop masked(d) <= r(d) and taps(d); end loop;
  end process;
  y <= masked(0) xor masked(1);
end;
