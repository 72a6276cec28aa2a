library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst, d : in std_logic; word : out std_logic_vector(6 downto 0); q : out std_logic := '0'); end;
architecture a of dut is
  signal unreset : std_logic_vector(6 downto 0) := (others => '0');
begin
  process (clk, rst)
    variable i : integer range 0 to 6 := 0;
  begin
    if rst = '1' then i := 0; word <= (others => '0');
    elsif rising_edge(clk) then
      word(i) <= d;
      unreset(i) <= not d;
      if i = 6 then i := 0; else i := i + 1; end if;
      q <= unreset(3) xor unreset(6);
    end if;
  end process;
end;
