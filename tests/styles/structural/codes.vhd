library ieee; use ieee.std_logic_1164.all;
package codes is
  constant R : natural := 3;
  constant HAMMING : std_logic_vector(R downto 0) := "1011";
  function add(a, b : std_logic) return std_logic;
end package;
package body codes is
  function add(a, b : std_logic) return std_logic is begin return a xor b; end;
end package body;
