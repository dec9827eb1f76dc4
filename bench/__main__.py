"""Run the benchmark, on the server that libpq's environment names."""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

from . import chart, comparison
from .catalog import NO_DATA, WORKLOADS, WrongOptimum
from .scaling import scaling
from .sections import SECTIONS

PAGE = Path(__file__).parent.parent / "docs" / "performance.md"
TABLE = [name for name in WORKLOADS if name != "delivery-12"]

# The figures for scaling have a page of their own, and are taken only on request.
MEASURES = {**SECTIONS, "scaling": scaling}


def markdown(headings: list[str], rows: list[list[str]]) -> str:
    """A table that reads well in a terminal too; its first column is text."""
    first, *widths = (max(map(len, column)) for column in zip(headings, *rows))
    rule = ["-" * first] + ["-" * (width - 1) + ":" for width in widths]
    lines = [
        [row[0].ljust(first), *map(str.rjust, row[1:], widths)]
        for row in (headings, rule, *rows)
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def machine() -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    query = ["psql", "--no-psqlrc", "-Atc", "SHOW server_version"]
    version = subprocess.check_output(query, text=True).split()[0]
    cores = f"{len(os.sched_getaffinity(0))} cores"
    return (
        f"Measured on {' of '.join([cores, *models[:1]])}, with PostgreSQL {version}.\n"
    )


def rewrite_page(report: str, picture: str) -> None:
    before, begin, rest = PAGE.read_text("utf-8").partition("<!-- results -->\n")
    _, end, after = rest.partition("<!-- end of results -->\n")
    PAGE.write_text(f"{before}{begin}\n{report}\n{end}{after}", "utf-8")
    PAGE.with_suffix(".svg").write_text(picture, "utf-8")


def parse_arguments() -> argparse.Namespace:
    known = ["table", *WORKLOADS, *MEASURES]
    parser = argparse.ArgumentParser(prog="make bench BENCH=", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(known)}")
    parser.add_argument("--cap", type=float, default=60, help="seconds for one solve")
    parser.add_argument("--write", action="store_true", help=f"rewrite {PAGE.name}")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(known):
        parser.error(f"{unknown.pop()} is not one of: {', '.join(known)}")
    arguments.parts = arguments.parts or ["table", *SECTIONS]
    if "table" in arguments.parts:
        arguments.parts = list(dict.fromkeys(TABLE + arguments.parts))
    if arguments.write and WORKLOADS.keys().isdisjoint(arguments.parts):
        parser.error("--write needs a workload")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    comparisons, targets = [], []
    for part in arguments.parts:
        if part in MEASURES:
            print(f"measuring {part}", file=sys.stderr)
            targets += list(MEASURES[part](arguments.cap))
        elif part in WORKLOADS and WORKLOADS[part].lacks_data:
            print(f"{part} skipped: {NO_DATA}", file=sys.stderr)
        elif part in WORKLOADS:
            print(f"measuring {part}", file=sys.stderr)
            comparisons.append(comparison.compare(WORKLOADS[part], arguments.cap))

    blocks = [machine()]
    if comparisons:
        rows = [comparison.cells(each) for each in comparisons]
        blocks.append(markdown(comparison.HEADINGS, rows))
        targets[:0] = comparison.targets(comparisons)
    rows = [target.cells() for target in targets]
    blocks.append(markdown(["figure", "measured", "target", "verdict"], rows))

    report = "\n".join(blocks)
    print(report, end="")
    if arguments.write:
        rewrite_page(report, chart.draw(comparisons))


try:
    main()
except WrongOptimum as error:
    sys.exit(f"wrong optimum: {error}")
