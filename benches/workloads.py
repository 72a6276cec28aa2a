"""The benchmark circuits, each as ISCAS .bench and as Verilog, with a driver for Verilator.

`python3 benches/workloads.py DIR` writes them into a folder.
"""

import itertools
import random
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

OPERATORS = {"AND": "&", "OR": "|", "XOR": "^", "NAND": "&", "NOR": "|", "XNOR": "^", "NOT": "", "BUFF": ""}


@dataclass
class Netlist:
    """Gates and flip-flops, and perhaps the word-level Verilog that a person would write for them."""

    inputs: list[str]
    outputs: list[str]
    cells: dict[str, tuple[str, tuple[str, ...]]] = field(default_factory=dict)
    rtl: str | None = None

    def add(self, name: str, kind: str, *operands: str) -> str:
        self.cells[name] = (kind, operands)
        return name

    def bench(self) -> str:
        ports = [f"INPUT({name})" for name in self.inputs] + [f"OUTPUT({name})" for name in self.outputs]
        cells = [f"{name} = {kind}({', '.join(operands)})" for name, (kind, operands) in self.cells.items()]
        return "\n".join(ports + cells) + "\n"

    def module(self, body: str) -> str:
        ports = [f"input {name}" for name in ["clk", *self.inputs]] + [f"output {name}" for name in self.outputs]
        return f"module top({', '.join(ports)});\n{body}\nendmodule\n"

    def gate_level(self) -> str:
        declarations, statements = [], []
        for name, (kind, operands) in self.cells.items():
            if kind == "DFF":
                declarations.append(f"reg {name} = 0;")
                statements.append(f"always @(posedge clk) {name} <= {operands[0]};")
                continue
            if name not in self.outputs:
                declarations.append(f"wire {name};")
            negation = "~" if kind in ("NAND", "NOR", "XNOR", "NOT") else ""
            statements.append(f"assign {name} = {negation}({f' {OPERATORS[kind]} '.join(operands)});")
        return self.module("\n".join(declarations + statements))

    def forms(self) -> dict[str, str]:
        """Each way to give it to a Verilog simulator."""
        return {"gates": self.gate_level()} | ({"rtl": self.module(self.rtl)} if self.rtl else {})

    def driver(self) -> str:
        """Takes shifts and a seed, feeds the stream of `run --random`, and prints the ones on each output.

        Built with `--trace`, it also writes the VCD file that a third argument names.
        """
        apply = " ".join(f"top.{name} = w[{i}] >> t % 64 & 1;" for i, name in enumerate(self.inputs))
        tally = " ".join(f"ones[{i}] += top.{name};" for i, name in enumerate(self.outputs))
        show = " ".join(f'printf("{name} %lu\\n", ones[{i}]);' for i, name in enumerate(self.outputs))
        return f"""#include "Vtop.h"
#include <cstdio>
#include <cstdlib>
#if VM_TRACE
#include "verilated_vcd_c.h"
#define TRACE(statements) statements
#else
#define TRACE(statements)
#endif
static uint64_t seed;
static uint64_t draw() {{
  uint64_t z = seed += 0x9E3779B97F4A7C15;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9; z = (z ^ z >> 27) * 0x94D049BB133111EB;
  return z ^ z >> 31;
}}
int main(int, char** argv) {{
  uint64_t shifts = strtoull(argv[1], 0, 10), w[{len(self.inputs)}] = {{}}, ones[{len(self.outputs)}] = {{}};
  seed = strtoull(argv[2], 0, 10);
  Vtop top;
  TRACE(Verilated::traceEverOn(true); VerilatedVcdC vcd; top.trace(&vcd, 9); vcd.open(argv[3]);)
  for (uint64_t t = 0; t < shifts; t++) {{
    if (t % 64 == 0) for (auto& x : w) x = draw();
    {apply}
    top.clk = 0; top.eval(); TRACE(vcd.dump(10 * t);)
    {tally}
    top.clk = 1; top.eval(); TRACE(vcd.dump(10 * t + 5);)
  }}
  TRACE(vcd.close();)
  {show}
}}
"""


def save(folder: Path, name: str, net: Netlist) -> Path:
    path = folder / f"{name}.bench"
    path.write_text(net.bench())
    return path


def remainder(a: int, g: int) -> int:
    while a.bit_length() >= g.bit_length():
        a ^= g << a.bit_length() - g.bit_length()
    return a


def degree_and_taps(g: int) -> tuple[int, str]:
    """The degree of g(X), and its lower terms as a Verilog constant."""
    r = g.bit_length() - 1
    return r, f"{r}'h{g ^ 1 << r:X}"


def divider(net: Netlist, g: int, first: str, feedback: str) -> None:
    net.add("s0", "DFF", first)
    for i in range(1, g.bit_length() - 1):
        net.add(f"s{i}", "DFF", net.add(f"x{i}", "XOR", f"s{i - 1}", feedback) if g >> i & 1 else f"s{i - 1}")


def crc(g: int) -> Netlist:
    (r, taps), net = degree_and_taps(g), Netlist(["d"], ["y"])
    net.add("y", "BUFF", f"s{r - 1}")
    divider(net, g, net.add("f", "XOR", "d", f"s{r - 1}"), "f")
    net.rtl = f"""reg [{r - 1}:0] s = 0;
assign y = s[{r - 1}];
always @(posedge clk) s <= {{s[{r - 2}:0], 1'b0}} ^ ({{{r}{{d ^ s[{r - 1}]}}}} & {taps});"""
    return net


def encoder(g: int) -> Netlist:
    """The division encoder: `gate` lets the feedback through, and the message out."""
    (r, taps), net = degree_and_taps(g), Netlist(["m", "gate"], ["v"])
    parity = net.add("parity", "AND", f"s{r - 1}", net.add("open", "NOT", "gate"))
    net.add("v", "OR", net.add("message", "AND", "m", "gate"), parity)
    divider(net, g, net.add("f", "AND", net.add("sum", "XOR", "m", f"s{r - 1}"), "gate"), "f")
    net.rtl = f"""reg [{r - 1}:0] s = 0;
assign v = gate & m | ~gate & s[{r - 1}];
always @(posedge clk) s <= {{s[{r - 2}:0], 1'b0}} ^ ({{{r}{{gate & (m ^ s[{r - 1}])}}}} & {taps});"""
    return net


def meggitt(g: int, n: int, t: int) -> Netlist:
    """`load` lets the word in; while it is off, a detected error corrects the digit that leaves the buffer."""
    (r, taps), net = degree_and_taps(g), Netlist(["d", "load"], ["y"])
    for i in range(n):
        net.add(f"b{i}", "DFF", f"b{i - 1}" if i else "d")
    for i in range(r):
        net.add(f"n{i}", "NOT", f"s{i}")
    others = (places for weight in range(t) for places in itertools.combinations(range(n - 1), weight))
    syndromes = [remainder(sum(1 << i for i in places) | 1 << n - 1, g) for places in others]
    hits = [net.add(f"p{j}", "AND", *(f"{'ns'[s >> i & 1]}{i}" for i in range(r))) for j, s in enumerate(syndromes)]
    net.add("e", "AND", net.add("hit", "OR" if hits[1:] else "BUFF", *hits), net.add("idle", "NOT", "load"))
    net.add("y", "XOR", f"b{n - 1}", "e")
    divider(net, g, net.add("x0", "XOR", net.add("taken", "AND", "d", "load"), "e", f"s{r - 1}"), f"s{r - 1}")
    if t == 1:
        net.rtl = f"""reg [{n - 1}:0] b = 0;
reg [{r - 1}:0] s = 0;
wire e = !load && s == {r}'h{syndromes[0]:X};
assign y = b[{n - 1}] ^ e;
always @(posedge clk) begin
  b <= {{b[{n - 2}:0], d}};
  s <= {{s[{r - 2}:0], (d & load) ^ e}} ^ ({{{r}{{s[{r - 1}]}}}} & {taps});
end"""
    return net


def tangle(gates: int, flops: int, seed: int) -> Netlist:
    """Random logic: nothing for a simulator to recognise."""
    rng, net = random.Random(seed), Netlist([f"i{i}" for i in range(8)], [f"o{i}" for i in range(8)])
    nets = net.inputs + [f"q{i}" for i in range(flops)]
    unread = list(nets)
    for i in range(gates):
        first = unread.pop(rng.randrange(len(unread)))
        kind = rng.choice(["AND", "OR", "XOR", "XOR", "NAND", "NOR", "XNOR"])
        nets.append(net.add(f"g{i}", kind, first, rng.choice(nets)))
        unread.append(nets[-1])
    for name, source in zip([f"q{i}" for i in range(flops)] + net.outputs, unread, strict=True):
        net.add(name, "DFF" if name[0] == "q" else "BUFF", source)
    return net


def enabled_in_nands(g: int) -> Netlist:
    """A CRC register with an enable, drawn in NAND gates alone, so that no XOR or multiplexer is in sight."""
    (r, taps), plain, net = degree_and_taps(g), crc(g), Netlist(["d", "enable"], ["y"])
    net.add("hold", "NOT", "enable")
    for name, (kind, operands) in plain.cells.items():
        if kind == "XOR":
            both = net.add(f"{name}_n", "NAND", *operands)
            net.add(name, "NAND", *(net.add(f"{name}_{operand}", "NAND", operand, both) for operand in operands))
        elif kind == "DFF":
            new, old = net.add(f"{name}_a", "NAND", "enable", *operands), net.add(f"{name}_b", "NAND", "hold", name)
            net.add(name, "DFF", net.add(f"{name}_d", "NAND", new, old))
        else:
            net.add(name, kind, *operands)
    net.rtl = f"""reg [{r - 1}:0] s = 0;
wire [{r - 1}:0] next = {{s[{r - 2}:0], 1'b0}} ^ ({{{r}{{d ^ s[{r - 1}]}}}} & {taps});
assign y = s[{r - 1}];
always @(posedge clk) s <= s ^ ({{{r}{{enable}}}} & (s ^ next));"""
    return net


WORKLOADS: dict[str, Callable[[], Netlist]] = {
    "crc32": lambda: crc(0x104C11DB7),
    "hamming255": lambda: meggitt(0x11D, 255, 1),
    "golay": lambda: meggitt(0xC75, 23, 3),
    "encoder16": lambda: encoder(0x11021),
    "tangle2k": lambda: tangle(2_000, 100, 1),
    "crc64nand": lambda: enabled_in_nands(0x142F0E1EBA9EA3693),
}


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, make in WORKLOADS.items():
        net = make()
        files = {".bench": net.bench(), ".cpp": net.driver()} | {f"_{form}.v": v for form, v in net.forms().items()}
        for suffix, text in files.items():
            (folder / (name + suffix)).write_text(text)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
