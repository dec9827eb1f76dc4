"""The measurements beside the table.  Each takes the time cap and gives targets."""

import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Callable, Iterator

from . import peers
from .calls import SOLVE, Call, Caller
from .catalog import NO_DATA, WORKLOADS, Workload, psql, read
from .targets import Target, figure

DELIVERY = WORKLOADS["delivery-58"]


def solve(workload: Workload, cap: float) -> Call:
    with workload.database() as database:
        return Caller(database, workload, cap).solve()


def sized(setup: str, program: str, n: int, optimum: float | None = None) -> Workload:
    name = f"{program} on {setup}" if program != setup else program
    return Workload(name, f"{setup}.sql", f"n={n}", read(f"{program}.lpcq"), optimum)


def natural(cap: float) -> Iterator[Target]:
    with DELIVERY.database() as database:
        caller = Caller(database, DELIVERY, cap)
        ours, theirs = caller.solve(), caller.solve("natural")
    name = f"times faster than the natural method ({figure(theirs.seconds)} s)"
    ratio = theirs.seconds / ours.seconds_to_finish
    yield Target(f"{name}, delivery-58", ratio, at_least=10, capped=not theirs.finished)


def mathprog(cap: float) -> Iterator[Target]:
    with tempfile.TemporaryDirectory() as directory:
        with DELIVERY.database() as database:
            ours = Caller(database, DELIVERY, cap).solve()
            for table in "prod", "orders", "route", "store":
                path = Path(directory, f"{table}.csv")
                psql(database, f"--command=\\copy {table} TO '{path}' CSV HEADER")
        model = Path(directory, "delivery.mod")
        model.write_text(read(model.name).replace('"CSV" "', f'"CSV" "{directory}/'))
        theirs = peers.glpsol(model, cap)
    capped = theirs.status == "unknown"
    if not capped:
        DELIVERY.check("MathProg", theirs.objective)
    name = f"times faster than MathProg ({figure(theirs.process_seconds)} s)"
    ratio = theirs.process_seconds / ours.seconds_to_finish
    yield Target(f"{name}, delivery-58", ratio, at_least=30, capped=capped)


def build(cap: float) -> Iterator[Target]:
    workload = sized("ijklm", "ijklm", 100_000)
    join = "SELECT DISTINCT i, j, k, l, m FROM ijk NATURAL JOIN jkl NATURAL JOIN klm"
    with workload.database() as database:
        caller = Caller(database, workload, cap)
        ours = caller.stats().get("build_ms", math.nan) / 1000
        theirs = caller.best(f"SELECT count(*) FROM ({join}) answers")
    name = f"building ijklm-100k ({figure(ours)} s) over counting its join"
    yield Target(name, ours / theirs.seconds_to_finish, 2)


def growth(cap: float) -> Iterator[Target]:
    series = [
        [sized("hub", "triangle", n, 3) for n in (20_000, 200_000)],
        [sized("grid", "grid", n, n * n * (n + 1)) for n in (316, 1000)],
        [sized("ijklm", "ijklm", n) for n in (10_000, 100_000)],
        [sized("privacy", "privacy", n) for n in (20_000, 200_000)],
        [sized("grid", "total", n, n * n) for n in (100, 316)],
    ]
    for workloads in series:
        small, large = (solve(workload, cap) for workload in workloads)
        name = f"{workloads[1].name}, {workloads[1].variables}"
        yield Target(
            f"time for ten times the data, {name} ({figure(large.seconds)} s)",
            large.seconds_to_finish / small.seconds_to_finish,
            15,
        )
        yield Target(
            f"memory for ten times the data, {name} ({figure(large.megabytes)} MB)",
            large.added_megabytes / small.added_megabytes,
            15,
        )


def walks(cap: float) -> Iterator[Target]:
    program, count = read("walks.lpcq"), 22_255_862_903_106
    workload = Workload("walks", "graph.sql", "graph=email-Eu-core", program, count)
    if workload.lacks_data:
        print(f"walks skipped: {NO_DATA}", file=sys.stderr)
    else:
        yield Target(
            "seconds for walks on email-Eu-core",
            solve(workload, cap).seconds_to_finish,
            1,
        )


def planning(cap: float) -> Iterator[Target]:
    """A ring of 20 variables with 10 chords."""
    pairs = [(i, (i + 1) % 20) for i in range(20)] + [(i, i + 7) for i in range(10)]
    atoms = ", ".join(f"cell(v{i}, v{j})" for i, j in pairs)
    program = f"query q(v0, v10) as {atoms}; minimize weight(q)"
    workload = Workload("planning", "grid.sql", "n=10", program)
    with workload.database() as database:
        call = Caller(database, workload, cap).best("SELECT lpcq_explain(%s, %s)")
    yield Target("seconds to plan a query of 30 atoms", call.seconds_to_finish, 1)


def diagnose(cap: float) -> Iterator[Target]:
    with DELIVERY.database() as database:
        caller = Caller(database, DELIVERY, cap)
        solved = caller.solve()
        first = "SELECT buyer, object FROM orders ORDER BY 1, 2 LIMIT 1"
        update = f"UPDATE orders SET qty = 1000000 WHERE (buyer, object) = ({first})"
        psql(database, "--command", update)
        diagnosed = caller.best("SELECT name FROM lpcq_diagnose(%s, %s)")
    name = "diagnosing one impossible order over solving, delivery-58"
    yield Target(name, diagnosed.seconds_to_finish / solved.seconds_to_finish, 3)


def cancel(cap: float) -> Iterator[Target]:
    """The longest that a timeout waits, of eight spread over a call."""
    canonical = "SELECT count(*) FROM lpcq_weights(%s, NULL, %s, 'canonical')"
    facility = Workload("facility", "facility.sql", "", read("facility.lpcq"))
    for workload, sql in (
        (DELIVERY, SOLVE),
        (WORKLOADS["grid-300"], "SELECT status FROM lpcq_run(%s, %s)"),
        (WORKLOADS["ijklm-20k"], canonical),
        (replace(facility, params={"problem": "cap124"}), SOLVE),
    ):
        if workload.lacks_data:
            print(f"cancelling {workload.name} skipped: {NO_DATA}", file=sys.stderr)
            continue
        with workload.database() as database:
            caller = Caller(database, workload, cap)
            whole = caller.once(sql, cap=3).seconds
            timeouts = [0.001 + whole * i / 9 for i in range(1, 9)]
            delay = max(caller.once(sql, cap=t).seconds - t for t in timeouts)
        yield Target(
            f"ms until a timeout takes effect, {workload.name}", 1000 * delay, 200
        )


SECTIONS: dict[str, Callable[[float], Iterator[Target]]] = {
    section.__name__: section
    for section in (natural, mathprog, build, growth, walks, planning, diagnose, cancel)
}
