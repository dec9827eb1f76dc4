"""The Netlib problems have their published optima, in any units."""

import csv
import os
from pathlib import Path

from optima import check, run, tap

from bench.catalog import Workload, read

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


run(netlib, Workload("netlib", "netlib.sql", "", read("netlib.lpcq")))
tap.finish()
