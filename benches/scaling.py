"""How memory grows with the length of a run, and time and memory with the size of a circuit."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

from harness import Bench, Row, Suite, agree, best, duration, peak_megabytes, run
from simulation import random_run
from workloads import WORKLOADS, Netlist, save, tangle

SIZES = [10**4, 10**5, 10**6]
TIMED_OUT = 124


def memory(bench: Bench) -> Iterator[Row]:
    for name, make in WORKLOADS.items():
        circuit = save(bench.scratch, name, make())
        short, long = (random_run(bench, circuit, shifts) for shifts in (10**6, 10**9))
        if name == "tangle2k":
            peak, remark = peak_megabytes(["timeout", 5, *long], status=TIMED_OUT), ", stopped after 5 s"
        else:
            peak, remark = peak_megabytes(long), ""
        cells = [f"`{name}`", f"{peak_megabytes(short):.1f} MB", f"{peak:.1f} MB{remark}"]
        yield Row(cells)


def chain(gates: int) -> Netlist:
    """As deep as it is large."""
    net = Netlist(["g0", "d"], [f"g{gates}"])
    for i in range(gates):
        net.add(f"g{i + 1}", ("XOR", "NAND")[i % 2], f"g{i}", "d")
    return net


SHAPES: dict[str, Callable[[int], Netlist]] = {"chain": chain, "tangle": lambda gates: tangle(gates, gates // 20, 1)}


def files(bench: Bench, shape: str, gates: int) -> dict[str, Path]:
    paths = {suffix: bench.cache / f"{shape}{gates}{suffix}" for suffix in (".bench", ".ron")}
    if not paths[".ron"].exists():
        run([bench.shiftsim, "convert", save(bench.cache, f"{shape}{gates}", SHAPES[shape](gates)), paths[".ron"]])
    return paths


def loading(bench: Bench) -> Iterator[Row]:
    """One shift, so that all but a trace of the time is reading, validating and lowering."""
    for shape in SHAPES:
        results = []
        for suffix in (".bench", ".ron"):
            commands = [random_run(bench, files(bench, shape, gates)[suffix], 1) for gates in SIZES]
            timings, peaks = [best(command) for command in commands], [peak_megabytes(command) for command in commands]
            results.append([timing.output for timing in timings])
            seconds = [timing.seconds for timing in timings]
            growths = [max(after / before for before, after in pairwise(each)) for each in (seconds, peaks)]
            cells = [f"{duration(time)}, {peak:.0f} MB" for time, peak in zip(seconds, peaks, strict=True)]
            growth = f"{growths[0]:.1f}× the time, {growths[1]:.1f}× the memory"
            yield Row([f"a {shape} in `{suffix}`", *cells, growth])
        agree(shape, *results)


MEMORY = Suite(["Peak memory", "10^6 shifts", "10^9 shifts"], {"memory": memory})
LOADING = Suite(
    ["Loading", *(f"{gates:,} gates" for gates in SIZES), "Ten times the gates, at worst"], {"load": loading}
)
