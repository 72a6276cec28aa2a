"""Opens a large drawing with ripple clocks, beside Logisim 2.7.1 loading the same file."""

from collections.abc import Iterator

from harness import Bench, Command, Row, Suite, best, duration, peak_megabytes, times

COUNTERS = 50
STAGES = 8
GATES = 10_000
LOGISIM = "/usr/share/logisim/logisim.jar"


def part(library: int, name: str, x: int, y: int, **settings: object) -> str:
    listed = "".join(f'<a name="{key}" val="{value}"/>' for key, value in settings.items())
    return f'<comp lib="{library}" name="{name}" loc="({x},{y})">{listed}</comp>'


def tunnel(x: int, y: int, label: str) -> str:
    return part(0, "Tunnel", x, y, label=label)


def parts() -> Iterator[str]:
    """Ripple counters, each with a chain of gates that reads it and ends in a flip-flop on the main clock."""
    yield part(0, "Clock", 100, 20) + tunnel(100, 20, "clk")
    yield part(0, "Constant", 200, 20) + part(0, "Pin", 200, 20, output="true", label="halt")
    for row in range(COUNTERS):
        y = 100 + 100 * row
        for i in range(STAGES):
            x = 100 + 100 * i
            yield part(2, "D Flip-Flop", x, y, trigger="falling") + tunnel(x, y, f"q{row}_{i}")
            yield tunnel(x - 40, y, f"q{row}_{i - 1}" if i else "clk")
            yield tunnel(x, y + 20, f"n{row}_{i}") + tunnel(x - 40, y + 20, f"n{row}_{i}")
        last = f"q{row}_0"
        for i in range(GATES // COUNTERS):
            x = 1100 + 100 * i
            name, length = (("XOR Gate", 40), ("XOR Gate", 40), ("OR Gate", 30))[i % 3]
            yield part(1, name, x, y, size=30, inputs=2) + tunnel(x, y, f"g{row}_{i}")
            yield tunnel(x - length, y - 10, last) + tunnel(x - length, y + 10, f"q{row}_{(3 * i + 1) % STAGES}")
            last = f"g{row}_{i}"
        yield part(2, "D Flip-Flop", 1000, y) + tunnel(960, y, "clk") + tunnel(960, y + 20, last)
        yield part(0, "Pin", 1000, y, output="true", label=f"y{row}")


def drawing() -> str:
    libraries = "".join(f'<lib desc="#{name}" name="{i}"/>' for i, name in enumerate(["Wiring", "Gates", "Memory"]))
    circuit = '<circuit name="main">' + "\n".join(parts()) + "</circuit>"
    return f'<project source="2.7.1" version="1.0">{libraries}<main name="main"/>{circuit}</project>'


def ripple(bench: Bench) -> Iterator[Row]:
    file = bench.scratch / "ripple.circ"
    file.write_text(drawing())
    command: Command = [bench.shiftsim, "run", file, "--shifts", 1]
    ours = best(command).seconds
    theirs = best(["java", "-Djava.awt.headless=true", "-jar", LOGISIM, file, "-tty", "halt"], runs=1).seconds
    work = f"`ripple`: {GATES:,} gates and {COUNTERS} ripple counters"
    yield Row([work, duration(ours), f"{peak_megabytes(command):.0f} MB", duration(theirs), times(theirs / ours)])


SUITE = Suite(["Opening a drawing", "shiftsim", "Its memory", "Logisim", "Times as fast"], {"ripple": ripple})
