"""What shiftsim adds to the time that Yosys or GHDL takes to read a design."""

import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import PROJECT, Bench, Command, Row, Suite, best, duration, times

RUNS = 15
DESIGNS = PROJECT / "tests" / "designs"


def tool_alone(files: Sequence[Path]) -> Command:
    """The least that gives a netlist: no gates are made, and nothing is flattened."""
    if files[0].suffix == ".vhd":
        return ["ghdl", "--synth", "--std=08", "-fsynopsys", "--out=dump", *files, "-e"]
    code = [file for file in files if file.suffix == ".v"]
    return ["yosys", "-q", "-f", "verilog -sv", "-p", "hierarchy -check -auto-top; write_rtlil", *code]


def is_read_alone(file: Path) -> bool:
    """The tool alone cannot read a design that has its testbench in the same file."""
    return subprocess.run([str(word) for word in tool_alone([file])], capture_output=True, check=False).returncode == 0


def row(bench: Bench, work: str, tool: str, designs: Sequence[Sequence[Path]]) -> Row:
    ours = [best([bench.shiftsim, "run", *files, "--shifts", 1], runs=RUNS).seconds for files in designs]
    theirs = [best(tool_alone(files), runs=RUNS).seconds for files in designs]
    ratio = sum(ours) / sum(theirs)
    cells = [work, duration(sum(ours) / len(designs)), f"{tool} {duration(sum(theirs) / len(designs))}", times(ratio)]
    return Row(cells)


def opening(bench: Bench) -> Iterator[Row]:
    for language, tool, pattern in (("Verilog", "Yosys", "*.v"), ("VHDL", "GHDL", "*.vhd")):
        designs = [[file] for file in sorted(DESIGNS.glob(pattern)) if is_read_alone(file)]
        yield row(bench, f"`hdl`: {len(designs)} {language} designs of `tests/designs`", tool, designs)
    with_macros = sorted((PROJECT / "tests" / "styles" / "include").iterdir())
    yield row(bench, "`hdl`: Verilog with macros, which Yosys reads twice", "Yosys", [with_macros])


SUITE = Suite(["Opening", "shiftsim, with the tool", "The tool alone", "Times as long"], {"hdl": opening})
