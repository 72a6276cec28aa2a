//! Writes VHDL that suits both the 1993 and the 2008 standard.

use crate::formats::hdl::export::{Language, Module, Row, Testbench, Vector};

const LIBRARY: &str = "library ieee;\nuse ieee.std_logic_1164.all;\n";

pub(in crate::formats) static VHDL: Language = Language {
    reserved: include_str!("reserved.txt"),
    ignores_case: true,
    reads_outputs: false,
    constants: ["'0'", "'1'"],
    not: "not ",
    operators: [" and ", " or ", " xor "],
    mux: |select, on, off| format!("{on} when {select} = '1' else {off}"),
    slice,
    design,
    testbench,
};

fn slice(name: &str, highest: usize, lowest: usize) -> String {
    if highest == lowest { format!("{name}({lowest})") } else { format!("{name}({highest} downto {lowest})") }
}

fn kind(vector: &Vector) -> String {
    match vector.wires.len() {
        1 => "std_logic".into(),
        width => format!("std_logic_vector({} downto 0)", width - 1),
    }
}

fn literal(digits: &str) -> String {
    match digits.len() {
        1 => format!("'{digits}'"),
        _ if digits.contains('1') => format!("\"{digits}\""),
        _ => "(others => '0')".into(),
    }
}

/// VHDL is read as Latin-1, where some bytes of other characters are not allowed even in a comment.
fn comment(indent: &str, line: &str) -> String {
    format!("{indent}-- {}", line.replace(|c: char| !c.is_ascii(), "?")).trim_end().to_string() + "\n"
}

fn design(module: &Module) -> String {
    let mut text: String = module.heading.iter().map(|line| comment("", line)).collect();
    let clock = module.clock.iter().map(|clock| format!("{clock} : in std_logic"));
    let inputs = module.inputs.iter().map(|input| format!("{} : in {}", input.name, kind(input)));
    let outputs = module.outputs.iter().map(|output| format!("{} : out {}", output.name, kind(output)));
    let ports = clock.chain(inputs).chain(outputs).collect::<Vec<_>>().join(";\n    ");
    let ports = if ports.is_empty() { ports } else { format!("  port (\n    {ports}\n  );\n") };
    text += &format!("{LIBRARY}\nentity {0} is\n{ports}end entity;\n\narchitecture rtl of {0} is\n", module.name);
    for (register, init) in &module.registers {
        text += &format!("  signal {} : {} := {};\n", register.name, kind(register), literal(init));
    }
    text.extend(module.wires.iter().map(|wire| format!("  signal {} : {};\n", wire.name, kind(wire))));
    text += "begin\n";
    for (lines, target, value) in &module.assignments {
        text.extend(lines.iter().map(|line| comment("  ", line)));
        text += &format!("  {target} <= {value};\n");
    }
    if let Some(clock) = &module.clock {
        text += &format!("\n  process ({clock})\n  begin\n    if rising_edge({clock}) then\n");
        text.extend(module.rows.iter().map(row));
        text += "    end if;\n  end process;\n";
    }
    text + "end architecture;\n"
}

fn row(row: &Row) -> String {
    let loads = |indent: &str| {
        row.loads.iter().map(|(target, value)| format!("{indent}{target} <= {value};\n")).collect::<String>()
    };
    let cleared = |clear: &String| {
        format!("if {clear} = '1' then\n        {} <= {};\n      els", row.target, literal(&"0".repeat(row.width)))
    };
    let opening = match (row.clear.as_ref().map(cleared), &row.enable) {
        (None, None) => return loads("      "),
        (Some(clear), None) => clear + "e",
        (clear, Some(enable)) => format!("{}if {enable} = '1' then", clear.unwrap_or_default()),
    };
    format!("      {opening}\n{}      end if;\n", loads("        "))
}

fn testbench(module: &Module, bench: &Testbench) -> String {
    let (name, own_name, legend) = (&module.name, &module.testbench_name, Testbench::legend(module));
    let [input, output] = bench.widths.map(|width| width - 1);
    let pins: Vec<String> = bench.pins(module, slice).iter().map(|(pin, net)| format!("{pin} => {net}")).collect();
    let pins = pins.join(", ");
    let rows: String = bench.rows.iter().map(|[a, b]| format!("    shift(\"{a}\", \"{b}\");\n")).collect();
    format!(
        "-- Checks {name} against the values that shiftsim found.
-- {legend}
{LIBRARY}
entity {own_name} is
end entity;

architecture test of {own_name} is
  signal clk : std_logic := '0';
  signal applied : std_logic_vector({input} downto 0);
  signal got : std_logic_vector({output} downto 0);
begin
  dut : entity work.{name} port map ({pins});

  process
    variable shifts : natural := 0;

    procedure shift(inputs, expected : std_logic_vector) is
    begin
      shifts := shifts + 1;
      applied <= inputs;
      wait for 1 ns;
      assert got = expected report \"FAIL: shift \" & integer'image(shifts) severity failure;
      clk <= '1';
      wait for 1 ns;
      clk <= '0';
    end procedure;
  begin
{rows}    report \"PASS: \" & integer'image(shifts) & \" shifts\";
    wait;
  end process;
end architecture;
"
    )
}
