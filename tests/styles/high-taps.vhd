-- Constants of 64 bits that have ones only in their upper half.
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst : in std_logic; y : out std_logic_vector(63 downto 0)); end;
architecture a of dut is
  constant taps : std_logic_vector(63 downto 0) := x"D800_0000_0000_0000";
  signal r : std_logic_vector(63 downto 0) := (others => '0');
begin
  process (clk) begin
    if rising_edge(clk) then
      if rst = '1' then r <= (40 => '1', others => '0');
      elsif r(0) = '1' then r <= ('0' & r(63 downto 1)) xor taps;
      else r <= '0' & r(63 downto 1);
      end if;
    end if;
  end process;
  y <= r;
end;
