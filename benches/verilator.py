"""Builds Verilator's models, and keeps them between runs."""

import functools
import hashlib
import platform
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from harness import Bench, run

FLAGS = [
    *("--cc", "--exe", "--build", "-O3", "--x-assign", "fast", "--x-initial", "fast", "--noassert"),
    *("-Wno-fatal", "-Wno-lint", "--top-module", "top", "-CFLAGS", "-O3 -march=native", "-MAKEFLAGS", "OPT_FAST=-O3"),
]


@dataclass(frozen=True)
class Model:
    program: Path
    build_seconds: float


@functools.cache
def version() -> str:
    return " ".join(run(["verilator", "--version"]).output.split()[:2])


@functools.cache
def processor() -> str:
    """The model and its features, since a build for one processor may not run on another."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else [platform.processor()]
    return "\n".join(sorted({line for line in lines if line.startswith(("model name", "flags", "Features"))}))


def machine() -> str:
    """The processor's name, and the widest vectors that it has."""
    name = re.search(r"model name\s*: (.*)", processor())
    vectors = {"avx512f": " with AVX-512", "avx2": " with AVX2", "asimd": " with NEON"}
    widest = next((words for flag, words in vectors.items() if flag in processor().split()), "")
    return (name[1] if name else platform.machine()) + widest


def build(bench: Bench, verilog: str, driver: str, *, trace: bool = False) -> Model:
    flags = FLAGS + ["--trace"] * trace
    key = hashlib.sha256(repr((version(), processor(), flags, verilog, driver)).encode()).hexdigest()[:16]
    folder = bench.cache / f"verilator-{key}"
    # Written last, so that a build that was cut short is done again.
    record = folder / "seconds"
    if not record.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        (folder / "top.v").write_text(verilog)
        (folder / "driver.cpp").write_text(driver)
        record.write_text(str(run(["verilator", *flags, "top.v", "driver.cpp"], cwd=folder).seconds))
    return Model(folder / "obj_dir" / "Vtop", float(record.read_text()))
