"""The workloads, and databases that hold their tables."""

import csv
import json
import math
import os
import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

DIRECTORY = Path(__file__).with_name("workloads")
NO_DATA = "LPCQ_DATA does not name the data sets"


class WrongOptimum(Exception):
    pass


@dataclass
class Workload:
    name: str
    setup: str  # a psql script in DIRECTORY
    variables: str  # for that script, as in "n=58"
    program: str  # the text
    optimum: float | None = None
    params: dict[str, object] = field(default_factory=dict)
    bags: str = ""  # a decomposition chosen by hand; none means the natural LP

    @property
    def lacks_data(self) -> bool:
        needs_data = "\\ir data.sql" in read(self.setup)
        return needs_data and not os.environ.get("LPCQ_DATA")

    @property
    def maximizes(self) -> bool:
        return "\nmaximize" in self.program

    @property
    def decomposed_program(self) -> str:
        return re.sub(r"(?m)^(?=m..imize)", self.bags + "\n", self.program, count=1)

    def check(self, solver: str, value: float) -> None:
        if self.optimum is None or math.isclose(value, self.optimum, rel_tol=1e-6):
            return
        raise WrongOptimum(f"{self.name}: {solver} gives {value}, not {self.optimum}")

    @contextmanager
    def database(self) -> Iterator[str]:
        """Make a database with the tables and lpcq, and give its name."""
        name = f"workload_{os.getpid()}"
        psql("postgres", "--command", f"CREATE DATABASE {name}")
        try:
            psql(
                name,
                *(f"--set={variable}" for variable in self.variables.split()),
                "--command=CREATE EXTENSION lpcq",
                f"--file={DIRECTORY / self.setup}",
                "--command=VACUUM",
            )
            yield name
        finally:
            psql("postgres", "--command", f"DROP DATABASE {name} WITH (FORCE)")


def read(name: str) -> str:
    return (DIRECTORY / name).read_text(encoding="utf-8")


def psql(database: str, *arguments: str) -> None:
    options = ["--quiet", "--no-psqlrc", "--set=ON_ERROR_STOP=1"]
    subprocess.run(["psql", *options, *arguments, database], check=True)


WORKLOADS = {
    row["name"]: Workload(
        row["name"],
        row["setup"],
        row["variables"],
        read(row["program"]),
        float(row["optimum"]),
        json.loads(row["params"] or "{}"),
        row["bags"],
    )
    for row in csv.DictReader(
        read("workloads.tsv").splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE
    )
}
