"""What every benchmark shares: timing a whole process, and a row of the results."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent

Command = Sequence[str | int | Path]


@dataclass(frozen=True)
class Timing:
    """One run of a process and its children."""

    seconds: float
    """User and system time, which a busy machine disturbs far less than it does the wall clock."""
    output: str


@dataclass(frozen=True)
class Row:
    """A line of the results."""

    cells: Sequence[str]


@dataclass(frozen=True)
class Bench:
    """What a suite is given."""

    shiftsim: Path
    """The release build."""
    cache: Path
    """A folder outside the project that lasts between runs, for the peers' builds."""
    scratch: Path
    """An empty folder that is removed afterwards."""


@dataclass(frozen=True)
class Suite:
    """A table of the results. Each name that can be asked for gives some of its rows."""

    headings: Sequence[str]
    rows: Mapping[str, Callable[[Bench], Iterable[Row]]]


def run(command: Command, *, cwd: Path | None = None, status: int = 0, threads: int = 1) -> Timing:
    """Runs a command once, and stops the benchmark unless it exits with `status`. No threads means all cores."""
    words = [str(word) for word in command]
    environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(words, cwd=cwd, env=environment, stdout=output, stderr=errors)
        _, ending, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ending)
        output.seek(0)
        errors.seek(0)
        if process.returncode != status:
            sys.exit(f"{' '.join(words)} exited with {process.returncode}:\n{errors.read()}")
        return Timing(usage.ru_utime + usage.ru_stime, output.read())


def best(command: Command, *, cwd: Path | None = None, status: int = 0, threads: int = 1, runs: int = 3) -> Timing:
    """The quickest of several runs."""
    timings = (run(command, cwd=cwd, status=status, threads=threads) for _ in range(runs))
    return min(timings, key=lambda timing: timing.seconds)


def peak_megabytes(command: Command, *, status: int = 0, threads: int = 1) -> float:
    """Taken by GNU time, because a child of this process would be charged with Python's memory as well."""
    with tempfile.NamedTemporaryFile("r") as record:
        run(["time", "--quiet", "--format", "%M", "--output", record.name, *command], status=status, threads=threads)
        return int(record.read()) * 1024 / 1e6


def agree(work: str, ours: object, theirs: object) -> None:
    """Stops the benchmark if two results differ: the speed of a wrong answer is no figure."""
    if ours != theirs:
        sys.exit(f"{work}: shiftsim gave {ours}, and its peer {theirs}")


def duration(seconds: float) -> str:
    """Three figures, in the unit that suits."""
    for unit, scale in (("ns", 1e9), ("µs", 1e6), ("ms", 1e3)):
        if seconds * scale < 999.5:
            return f"{seconds * scale:.3g} {unit}"
    return f"{seconds:.3g} s" if seconds < 999.5 else f"{seconds:,.0f} s"


def times(ratio: float) -> str:
    """A ratio as it is printed."""
    return (f"{ratio:.2g}" if ratio < 9.95 else f"{ratio:,.0f}") + "×"


def race(work: str, ours: float, peer: str, theirs: float) -> Row:
    """A row that sets two times side by side."""
    return Row([work, duration(ours), f"{peer} {duration(theirs)}", times(theirs / ours)])
