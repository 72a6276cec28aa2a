-- VHDL 93
-- registers: reg
library ieee; use ieee.std_logic_1164.all;
entity module is port (clk, input : in std_logic; output : out std_logic := '0'); end;
architecture a of module is begin
  process begin wait until rising_edge(clk); output <= input; end process;
end;
library ieee; use ieee.std_logic_1164.all;
entity dut is port (clk, rst, input, always : in std_logic; Output, wire : out std_logic); end;
architecture a of dut is
  signal reg : std_logic_vector(1 to 3) := "010";
  signal assign, logic, bit, initial, posedge, \odd name\, endcase, default, n1_x : std_logic;
begin
  assign <= input xor reg(3);
  logic <= assign and always;
  bit <= logic;
  initial <= not bit;
  \odd name\ <= initial nand reg(1);
  with reg select endcase <= \odd name\ when "001", always when "110", bit when others;
  buf : entity work.module port map (clk, endcase, posedge);
  default <= posedge;
  n1_x <= default;
  wire <= n1_x;
  Output <= reg(3);
  process (clk) begin
    if clk'event and clk = '1' then
      if rst = '1' then reg <= "000"; else reg <= logic & (reg(1) xor logic) & reg(2); end if;
    end if;
  end process;
end;
