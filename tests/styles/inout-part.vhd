-- A flip-flop whose output is `inout`, so that it can be read, is used as a component.
library ieee; use ieee.std_logic_1164.all;
entity toggle is port (clk, rst, t : in std_logic; q : inout std_logic); end;
architecture a of toggle is begin
  process (clk, rst) begin
    if rst = '1' then q <= '0'; elsif rising_edge(clk) then q <= q xor t; end if;
  end process;
end;
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst, d : in std_logic; y : out std_logic); end;
architecture a of dut is
  component toggle is port (clk, rst, t : in std_logic; q : inout std_logic); end component;
  signal first, second : std_logic;
begin
  one : toggle port map (clk, rst, d, first);
  two : toggle port map (clk, rst, first, second);
  y <= second;
end;
