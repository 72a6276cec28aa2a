library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst, d : in std_logic; q : out std_logic_vector(39 downto 0)); end;
architecture a of dut is
  signal r : std_logic_vector(39 downto 0) := x"123456789A";
begin
  q <= r;
  process (clk) begin
    if rising_edge(clk) then
      if rst = '1' then r <= x"FF00000001";
      else
        case std_logic_vector'(d & r(39)) is
          when "01" => r <= (r(38 downto 0) & '0') xor x"0004820009";
          when "10" => r <= r(38 downto 0) & '1';
          when "00" => r <= not r;
          when others => r <= x"A5A5A5A5A5";
        end case;
      end if;
    end if;
  end process;
end;
