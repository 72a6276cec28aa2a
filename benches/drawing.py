"""How long a design of 2,000 gates takes to draw, beside Graphviz laying out the same gates."""

from collections.abc import Iterator

from harness import Bench, Row, Suite, best, duration, run, times
from workloads import save, tangle

GATES = 2000


def drawing(bench: Bench) -> Iterator[Row]:
    """Graphviz's `sfdp` is its layout for large graphs. It places every gate, where shiftsim gathers them in blocks."""
    designs: dict[str, list[str]] = {
        "a tangle of 2,000 gates": [str(save(bench.scratch, "tangle", tangle(GATES, GATES // 20, 1)))],
        "a 32-state Viterbi decoder": ["viterbi", "--taps", "0o53,0o75"],
    }
    for name, design in designs.items():
        graph = bench.scratch / "graph.dot"
        run([bench.shiftsim, "draw", *design, "-o", graph])
        theirs = best(["sfdp", "-Tsvg", graph, "-o", bench.scratch / "graph.svg"], runs=1).seconds
        files = [bench.scratch / f"figure.{suffix}" for suffix in ("svg", "png", "html")]
        ours = [best([bench.shiftsim, "draw", *design, "-o", file]).seconds for file in files]
        yield Row([name, *map(duration, ours), duration(theirs), times(theirs / ours[0])])


SUITE = Suite(["Drawing", "SVG", "PNG", "Page", "Graphviz, as SVG", "Ratio"], {"draw": drawing})
