-- falling
library IEEE; use IEEE.STD_LOGIC_1164.ALL; use IEEE.STD_LOGIC_ARITH.ALL; use IEEE.STD_LOGIC_UNSIGNED.ALL;
entity dut is port (clk, rst, en, d : in std_logic; q : buffer std_logic; n : out std_logic_vector(2 downto 0)); end;
architecture a of dut is begin
  shifting : process (clk)
    variable Remainder : std_logic_vector(0 to 2);
    variable count : std_logic_vector(2 downto 0);
  begin
    if falling_edge(clk) then
      if rst = '1' then Remainder := "000"; count := "000"; q <= '0';
      elsif en = '1' then
        q <= Remainder(2) xor q after 1 ps;
        Remainder := (d xor Remainder(2)) & Remainder(0 to 1);
        count := count + 1;
        assert count /= "UUU" report "no file" severity note;
      end if;
      n <= conv_std_logic_vector(conv_integer(count) + 1, 3);
    end if;
  end process;
end;
