-- ascending: word
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst, d : in std_logic; q : out std_logic; word : out std_logic_vector(0 to 6)); end;
architecture a of dut is
  signal i : integer range 0 to 6;
  signal kept : std_logic_vector(0 to 6) := "1010011";
begin
  process (clk, rst) begin
    if rst = '1' then i <= 0; kept <= (others => '0');
    elsif rising_edge(clk) then
      kept(i) <= d;
      if i = 6 then i <= 0; else i <= i + 1; end if;
    end if;
  end process;
  q <= kept(6 - i);
  word <= kept;
end;
