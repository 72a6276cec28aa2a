library ieee; use ieee.std_logic_1164.all;
entity dff is port (Clk, Clear_N, D : in std_logic; Q : out std_logic); end dff;
architecture a of dff is begin
  process (Clk, Clear_N) begin
    if Clear_N = '0' then Q <= '0'; elsif rising_edge(Clk) then Q <= D; end if;
  end process;
end;
