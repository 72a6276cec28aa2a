-- registers: Q
library ieee; use ieee.std_logic_1164.all; use work.codes.all;
entity dut is generic (G : std_logic_vector(R downto 0) := HAMMING); port (clk, rst_n, gate, din : in std_logic; dout : out std_logic); end;
architecture structure of dut is
  component dff port (Clk, Clear_N, D : in std_logic; Q : out std_logic); end component;
  signal D, Q : std_logic_vector(0 to R - 1);
  signal fb : std_logic;
begin
  fb <= gate and add(din, Q(R - 1));
  D(0) <= fb;
  taps : for i in 1 to R - 1 generate D(i) <= Q(i - 1) xor (fb and G(i)); end generate;
  stages : for i in Q'range generate stage : dff port map (clk, rst_n, D(i), Q(i)); end generate;
  dout <= din when gate = '1' else Q(R - 1);
end;
