-- registers: State Count
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dut is port (clk, rst, start : in std_logic; sel : in std_logic_vector(1 downto 0); y : out std_logic_vector(2 downto 0); busy : out std_logic); end;
architecture rtl of dut is
  type state_type is (Idle, Send, Done);
  signal State : state_type;
  signal Count : integer range 0 to 6;
begin
  with sel select y <= "001" when "00", std_logic_vector(to_unsigned(Count, 3)) when "10", "110" when others;
  busy <= '0' when State = Idle else '1';
  process (clk, rst) begin
    if rst = '1' then State <= Idle; Count <= 0;
    elsif rising_edge(clk) then
      case State is
        when Idle => if start = '1' then State <= Send; end if;
        when Send => Count <= (Count + 1) mod 7; if Count = 3 then State <= Done; end if;
        when others => State <= Idle;
      end case;
    end if;
  end process;
end;
