"""The benchmark's workloads and the public test problems have their known optima."""

import csv
import math
import os
from dataclasses import replace
from pathlib import Path

import psycopg
from lpcq_test import Tap, connect
from psycopg.types.json import Jsonb

from bench.catalog import NO_DATA, WORKLOADS, Workload, read

FACILITY = {
    "cap41": 1040444.375,
    "cap64": 1045650.25,
    "cap71": 932615.75,
    "cap94": 946051.325,
    "cap124": 946051.325,
}

# Changes of unit, by a factor that may depend on the row's or column's name.
UNITS = {
    "costs": "UPDATE lp_column SET cost = cost * {factor}",
    "rows": """
        UPDATE lp_row SET low = low * {factor}, high = high * {factor};
        UPDATE lp_entry e
          SET value = value * (SELECT {factor} FROM (SELECT e.row) r(name))
    """,
    "columns": """
        UPDATE lp_column
          SET cost = cost * {factor}, low = low / {factor}, high = high / {factor};
        UPDATE lp_entry e
          SET value = value * (SELECT {factor} FROM (SELECT e.column) c(name))
    """,
}
BOTH = "CASE hashtext(name) & 1 WHEN 0 THEN 1e-6 ELSE 1e6 END"

tap = Tap()


def check(connection, name, program, params, expected):
    """Expected is the optimum or a status."""
    sql = "SELECT status, objective FROM lpcq_run(%s, %s)"
    if not isinstance(expected, str):
        sql = "SELECT 'optimal', lpcq_solve(%s, %s)"
    try:
        with connection.transaction():
            status, value = connection.execute(sql, [program, Jsonb(params)]).fetchone()
    except psycopg.Error as error:
        return tap.report(name, f"{name}: {error}")
    if isinstance(expected, str):
        right = status == expected
    else:
        right = math.isclose(value, expected, rel_tol=1e-6)
    tap.report(name, None if right else f"{name}: {status} {value}, not {expected}")


def single(connection, workload):
    check(
        connection, workload.name, workload.program, workload.params, workload.optimum
    )


def facility(connection, workload):
    for problem, optimum in FACILITY.items():
        check(connection, problem, workload.program, {"problem": problem}, optimum)


def netlib(connection, workload):
    optima = Path(os.environ["LPCQ_DATA"], "netlib", "optima.csv").read_text()

    def check_all(label, scale):
        for problem, optimum in list(csv.reader(optima.splitlines()))[1:]:
            expected = optimum if optimum == "infeasible" else float(optimum) * scale
            params = {"problem": problem}
            check(connection, problem + label, workload.program, params, expected)

    check_all("", 1)
    changes = [(unit, factor) for unit in UNITS for factor in ("1e-6", "1e6")]
    for unit, factor in changes + [("rows", BOTH), ("columns", BOTH)]:
        with connection.transaction(force_rollback=True):
            connection.execute(UNITS[unit].format(factor=factor))
            label = f", {unit} times {'either' if factor == BOTH else factor}"
            check_all(label, float(factor) if unit == "costs" else 1)


def main():
    email = WORKLOADS["path-email"]
    further = [
        Workload("hub", "hub.sql", "n=20000", read("triangle.lpcq"), 3),
        Workload("total", "grid.sql", "n=100", read("total.lpcq"), 10_000),
        replace(
            email, name="walks", program=read("walks.lpcq"), optimum=22255862903106
        ),
    ]
    tests = [(single, workload) for workload in [*WORKLOADS.values(), *further]]
    for test in netlib, facility:
        name = test.__name__
        tests.append((test, Workload(name, f"{name}.sql", "", read(f"{name}.lpcq"))))

    for test, workload in tests:
        if workload.lacks_data:
            tap.skip(workload.name, NO_DATA)
            continue
        with workload.database() as database:
            with connect(database, statement_timeout="180s") as connection:
                test(connection, workload)
    tap.finish()


main()
