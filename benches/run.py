"""Builds shiftsim and its peers, checks that their results agree, and prints the ratios as Markdown.

Needs Verilator, Icarus Verilog, ABC, Yosys, GHDL, Graphviz, Logisim and GNU time.
The exit status is 1 if results differ or a program fails.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import decoders
import drawing
import opening
import proving
import scaling
import settling
import simulation
import verilator
from harness import PROJECT, Bench

SUITES = [simulation.SUITE, scaling.MEMORY, scaling.LOADING, opening.SUITE, proving.PROOFS, proving.MARKING]
SUITES += [decoders.SPEED, decoders.CURVE, drawing.SUITE]
SUITES += [settling.SUITE]
PACKAGES = ["verilator", "iverilog", "berkeley-abc", "yosys", "ghdl", "sfdp", "logisim", "time"]


def release_build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=PROJECT, check=True)
    return PROJECT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "shiftsim"


def line(cells: Sequence[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    names = [name for suite in SUITES for name in suite.rows]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--peers", type=Path, default=PROJECT / "target" / "peers", help="where built peers are kept")
    parser.add_argument("--shiftsim", type=Path, help="measure this binary, and build none")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in names]:
        parser.error(f"there is no row {unknown[0]}; choose from {', '.join(names)}")
    if missing := [package for package in PACKAGES if not shutil.which(package)]:
        sys.exit(f"install these first: {' '.join(missing)}")
    options.peers.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench((options.shiftsim or release_build()).resolve(), options.peers.resolve(), Path(scratch))
        print(f"Measured on {verilator.machine()}, against {verilator.version()} and {simulation.icarus_version()}.")
        for suite in SUITES:
            chosen = [rows for name, rows in suite.rows.items() if name in (options.rows or names)]
            if chosen:
                print()
                line(suite.headings)
                line(["---"] * len(suite.headings))
            for rows in chosen:
                for row in rows(bench):
                    line(row.cells)


if __name__ == "__main__":
    main()
