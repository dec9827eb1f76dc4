"""Solve a free MPS file with SciPy's HiGHS; print the optimum and the seconds.

Usage: highs.py file method

It is a program of its own, so that its memory can be measured and its time cut.
"""

import sys
import time
from collections import defaultdict
from typing import Any

import numpy
from scipy.optimize import linprog
from scipy.sparse import csr_matrix, vstack


def read_sections(path: str) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = defaultdict(list)
    with open(path, encoding="utf-8") as file:
        for line in file:
            if line[0] == " ":
                sections[next(reversed(sections))].append(line)
            elif line[0] not in "*\n":
                sections[line.split()[0]] = []
    return sections


def read_bounds(lines: list[str], columns: dict[str, int]) -> Any:
    bounds = numpy.tile([0, numpy.inf], (len(columns), 1))
    for kind, _, name, *value in map(str.split, lines):
        if kind in ("LO", "FX", "MI", "FR"):
            bounds[columns[name], 0] = float(value[0]) if value else -numpy.inf
        if kind in ("UP", "FX"):
            bounds[columns[name], 1] = float(value[0])
    return bounds


def read_problem(path: str) -> dict[str, Any]:
    """The arguments of linprog()."""
    sections = read_sections(path)
    if sections["RANGES"]:
        sys.exit(f"{path}: ranges are not supported")
    kinds = numpy.array([line.split()[0] for line in sections["ROWS"]])
    rows = {line.split()[1]: i for i, line in enumerate(sections["ROWS"])}

    columns: dict[str, int] = {}
    values, row_numbers, column_numbers = [], [], []
    for name, *pairs in map(str.split, sections["COLUMNS"]):
        for row, value in zip(pairs[::2], pairs[1::2]):
            values.append(float(value))
            row_numbers.append(rows[row])
            column_numbers.append(columns.setdefault(name, len(columns)))
    shape = len(rows), len(columns)
    matrix = csr_matrix((values, (row_numbers, column_numbers)), shape=shape)

    sides = numpy.zeros(len(rows))
    for _, *pairs in map(str.split, sections["RHS"]):
        for row, value in zip(pairs[::2], pairs[1::2]):
            sides[rows[row]] = float(value)

    return {
        "c": matrix[kinds == "N"][0].toarray().ravel(),
        "A_ub": vstack([matrix[kinds == "L"], -matrix[kinds == "G"]]),
        "b_ub": numpy.concatenate([sides[kinds == "L"], -sides[kinds == "G"]]),
        "A_eq": matrix[kinds == "E"],
        "b_eq": sides[kinds == "E"],
        "bounds": read_bounds(sections["BOUNDS"], columns),
    }


def main(path: str, method: str) -> None:
    problem = read_problem(path)
    start = time.perf_counter()
    result = linprog(**problem, method=method)
    seconds = time.perf_counter() - start
    if not result.success:
        sys.exit(result.message)
    print(result.fun, seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
