"""How soon `check` and `identify` prove a design, against ABC on the same one, and how soon `grade` marks a class."""

import json
import random
import sys
from collections.abc import Iterator
from pathlib import Path

from designs import Problem, problems
from harness import Bench, Command, Row, Suite, agree, best, duration, peak_megabytes, run, times
from workloads import Netlist, encoder, meggitt, save

ABC_SECONDS = 20
STUDENTS, JOBS = 500, 2
VERILOG_STUDENTS = 300
ASSIGNMENT = 'Assignment(format: 1, points: 10, code: Code(g: "{g:#x}"), task: Design(role: "{role}"))'


def run_abc(folder: Path, problem: Problem) -> tuple[float, bool]:
    """Its time, and whether it had an answer before it was stopped."""
    pair = " ".join(save(folder, f"side{i}", net).name for i, net in enumerate(problem.pair))
    script = f'ulimit -t {ABC_SECONDS}; berkeley-abc -c "cec -C 100000000 -T 100000 {pair}"; true'
    timing = run(["sh", "-c", script], cwd=folder)
    is_proved = "Networks are equivalent" in timing.output
    if timing.output and not is_proved:
        sys.exit(f"ABC proved nothing:\n{timing.output}")
    return timing.seconds, is_proved


def proofs(bench: Bench) -> Iterator[Row]:
    for problem in problems():
        design = save(bench.scratch, "design", problem.design)
        check: Command = [bench.shiftsim, "check", design, "--format", "json", *problem.role]
        identify: Command = [bench.shiftsim, "identify", design, "--format", "json"]
        checked, identified = best(check), best(identify)
        agree(problem.title, json.loads(checked.output)["verdict"], "proved")
        agree(problem.title, json.loads(identified.output)["role"], problem.role[1])
        seconds, is_proved = run_abc(bench.scratch, problem)
        over = "" if is_proved else "over "
        yield Row(
            [
                problem.title,
                f"{duration(identified.seconds)}, {peak_megabytes(identify):.0f} MB",
                f"{duration(checked.seconds)}, {peak_megabytes(check):.0f} MB",
                over + duration(seconds),
                over + times(seconds / checked.seconds),
            ]
        )


def submission(student: int, net: Netlist, stages: int) -> Netlist:
    """A right design, with its cells in any order. Every second student changes one gate or one wire."""
    rng = random.Random(student)
    if student % 2:
        name = rng.choice([name for name, (_, operands) in net.cells.items() if len(operands) == 2])
        kind, (first, second) = net.cells[name]
        if rng.random() < 0.5:
            kind = rng.choice([other for other in ("AND", "OR", "XOR", "NAND", "NOR", "XNOR") if other != kind])
        else:
            first = rng.choice([f"s{i}" for i in range(stages) if f"s{i}" != first])
        net.add(name, kind, first, second)
    net.cells = dict(rng.sample(list(net.cells.items()), len(net.cells)))
    return net


def grade_command(bench: Bench, assignment: Path, folder: Path) -> Command:
    marks = bench.scratch / f"{folder.name}-marks"
    return [bench.shiftsim, "grade", assignment, folder, "-o", marks, "--jobs", JOBS, "--format", "json"]


def mark_class(bench: Bench, role: str, g: int) -> Row:
    """The time is that of all its processes together, and the memory is what they take if each is like the largest."""
    r = g.bit_length() - 1
    n = 2**r - 1
    folder, assignment = bench.scratch / f"{role}{n}", bench.scratch / "lab.ron"
    folder.mkdir()
    assignment.write_text(ASSIGNMENT.format(g=g, role=role))
    for student in range(STUDENTS):
        save(folder, f"s{student:03}", submission(student, encoder(g) if role == "encoder" else meggitt(g, n, 1), r))
    command = grade_command(bench, assignment, folder)
    timing, peak = best(command, runs=2), (1 + JOBS) * peak_megabytes(command)
    statuses = [student["status"] for student in json.loads(timing.output)["students"]]
    agree("grade", statuses[::2], ["right"] * (STUDENTS // 2))
    work = f"`grade`: {STUDENTS} {role}s for the ({n},{n - r}) code, {statuses.count('wrong')} of them wrong"
    return Row([work, duration(timing.seconds), f"at most {peak:.0f} MB"])


def verilog_class(bench: Bench) -> Iterator[Row]:
    """Yosys does the least that makes gates of each file, in a process for each."""
    folder, assignment = bench.scratch / "verilog", bench.scratch / "verilog.ron"
    folder.mkdir()
    assignment.write_text(ASSIGNMENT.format(g=0x13, role="encoder"))
    theirs = 0.0
    for student in range(VERILOG_STUDENTS):
        design = folder / f"s{student:03}.v"
        run([bench.shiftsim, "convert", save(bench.scratch, "encoder", submission(student, encoder(0x13), 4)), design])
        script = f"read_verilog {design}; hierarchy -auto-top; proc; flatten; techmap; write_json /dev/null"
        theirs += run(["yosys", "-q", "-p", script]).seconds
    timing = best(grade_command(bench, assignment, folder), runs=2)
    statuses = [student["status"] for student in json.loads(timing.output)["students"]]
    agree("grade", statuses[::2], ["right"] * (VERILOG_STUDENTS // 2))
    work = f"`grade`: {VERILOG_STUDENTS} encoders in Verilog, half of them changed"
    yield Row([work, f"{duration(timing.seconds)}, {times(timing.seconds / theirs)} Yosys alone", ""])


def copying_class(bench: Bench, students: int) -> float:
    """Every second student hands in a classmate's table, which is looked for in the whole class."""
    folder, class_list = bench.scratch / f"tables{students}", bench.scratch / "class.csv"
    class_list.write_text("".join(f"s{student}\n" for student in range(students)))
    run([bench.shiftsim, "exercise", "syndrome", "--class", class_list, "--seed", 1, "-o", folder])
    tables = folder / f"handed{students}"
    (folder / "solutions").rename(tables)
    for student in range(1, students, 2):
        (tables / f"s{student}.md").write_text((tables / f"s{student - 1}.md").read_text())
    timing = best(grade_command(bench, folder / "assignment.ron", tables), status=3, runs=2)
    sources = [student["solution_of"] for student in json.loads(timing.output)["students"]]
    agree("grade", sources[1::2], [[f"s{student}"] for student in range(0, students, 2)])
    return timing.seconds


def growth(bench: Bench) -> Iterator[Row]:
    small, large = copying_class(bench, STUDENTS), copying_class(bench, 10 * STUDENTS)
    work = f"`grade`: {10 * STUDENTS:,} individual tables, half of them copied"
    yield Row([work, f"{duration(large)}, {large / small:.1f}× the time for {STUDENTS}", ""])


def marking(bench: Bench) -> Iterator[Row]:
    for role, g in [("encoder", 0x13), ("decoder", 0xB), ("decoder", 0x13)]:
        yield mark_class(bench, role, g)


PROOFS = Suite(["Proof", "`identify`", "`check`", "ABC", "`check`, times faster"], {"check": proofs})
MARKING = Suite(
    ["Marking", "Time", "Memory"], {"grade": marking, "grade-verilog": verilog_class, "grade-growth": growth}
)
