"""The natural LP of a program, and glpsol's verdict on it.

An unknown is a pair of a query's name and one of its answers.
"""

import math
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from bench import peers

TIME_CAP = 5

# Without the presolvers, which can be wrong, and do not say why they gave up.
GLPSOL_OPTIONS = ["--nopresol", "--nointopt"]


class Undecided(Exception):
    """glpsol reached no verdict in its time."""


@dataclass
class Linear:
    terms: dict
    constant: float = 0.0

    @staticmethod
    def total(parts):
        terms, constant = defaultdict(float), 0.0
        for part in parts:
            constant += part.constant
            for unknown, coefficient in part.terms.items():
                terms[unknown] += coefficient
        return Linear(dict(terms), constant)

    def scaled(self, factor):
        terms = {unknown: factor * value for unknown, value in self.terms.items()}
        return Linear(terms, factor * self.constant)

    def combine(self, operator, other):
        if operator in "+-":
            return Linear.total([self, other.scaled(1 if operator == "+" else -1)])
        if operator == "/":
            return self.scaled(1 / other.constant)
        if other.terms:
            return other.scaled(self.constant)
        return self.scaled(other.constant)

    def at(self, weights):
        products = (c * weights.get(u, 0) for u, c in self.terms.items())
        return math.fsum(products) + self.constant

    def size_at(self, weights):
        """The scale against which an error in at() is small or large."""
        return 1 + sum(abs(c * weights.get(u, 0)) for u, c in self.terms.items())


@dataclass
class Row:
    name: str
    key: dict
    left: Linear
    operator: str
    right: Linear

    @cached_property
    def difference(self):
        return self.left.combine("-", self.right)


def slack(left, operator, right):
    """Negative if the comparison fails."""
    return {"<=": right - left, ">=": left - right, "=": -abs(left - right)}[operator]


@dataclass
class NaturalLP:
    sense: str
    objective: Linear
    rows: list
    kinds: dict  # of its query, by unknown

    @property
    def is_integer(self):
        return not {"integer", "binary"}.isdisjoint(self.kinds.values())

    def text(self):
        """In CPLEX LP format.  A variable fixed at 1 carries the constant."""
        names = {unknown: f"x{i}" for i, unknown in enumerate(self.kinds)}

        def terms(linear, constant):
            parts = [f"{c:+.17g} {names[u]}" for u, c in linear.terms.items() if c]
            return "\n ".join(parts + [f"{constant:+.17g} one"])

        lines = [self.sense, terms(self.objective, self.objective.constant)]
        lines += ["subject to", "one = 1"]
        for row in self.rows:
            bound = -row.difference.constant
            if math.isfinite(bound):
                lines.append(f"{terms(row.difference, 0)} {row.operator} {bound!r}")
        for section, kind, line in (
            ("bounds", "free", "{} free"),
            ("general", "integer", "{}"),
            ("binary", "binary", "{}"),
        ):
            chosen = [line.format(names[u]) for u in names if self.kinds[u] == kind]
            lines += [section, *chosen] if chosen else []
        return "\n".join(lines + ["end", ""])

    def run_glpsol(self, *options):
        with tempfile.NamedTemporaryFile("w", suffix=".lp") as file:
            file.write(self.text())
            file.flush()
            outcome = peers.glpsol(
                Path(file.name), TIME_CAP, GLPSOL_OPTIONS + [*options]
            )
        if outcome.status == "unknown":
            raise Undecided
        return outcome

    @cached_property
    def relaxation(self):
        return self.run_glpsol("--nomip")

    @cached_property
    def verdict(self):
        if not self.is_integer or self.relaxation.status == "infeasible":
            return self.relaxation
        if self.relaxation.status == "optimal":
            return self.run_glpsol()
        # With rational data, it is unbounded too if it has a solution at all.
        if self.only(self.rows).verdict.status == "optimal":
            return self.relaxation
        return peers.Outcome("infeasible")

    def only(self, rows):
        """The problem of satisfying these rows."""
        return replace(self, objective=Linear({}), rows=rows)

    def cone(self, unknowns):
        """The directions that change only these unknowns, and break no row."""
        kinds = {u: "free" if self.kinds[u] == "free" else "" for u in unknowns}

        def restricted(linear):
            return Linear({u: c for u, c in linear.terms.items() if u in kinds})

        rows = [
            replace(row, left=restricted(row.difference), right=Linear({}))
            for row in self.rows
            if math.isfinite(row.difference.constant)
        ]
        return NaturalLP(self.sense, restricted(self.objective), rows, kinds)
