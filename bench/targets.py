"""A measured figure beside the one that was aimed for."""

import math
from dataclasses import dataclass


def figure(value: float) -> str:
    """To two significant digits, or in whole numbers from 10 up."""
    if math.isnan(value):
        return "-"
    return f"{value:,.0f}" if value >= 9.95 else f"{value:#.2g}"


@dataclass
class Target:
    name: str
    value: float  # NaN if lpcq did not finish
    at_most: float | None = None
    at_least: float | None = None
    capped: bool = False  # the other side was stopped: the truth is better for lpcq

    def cells(self) -> list[str]:
        measured = figure(self.value)
        if self.at_least is not None:
            goal, met, side = f"≥ {self.at_least:g}", self.value >= self.at_least, "> "
        elif self.at_most is not None:
            goal, met, side = f"≤ {self.at_most:g}", self.value <= self.at_most, "< "
        else:
            return [self.name, "< " * self.capped + measured, "", ""]
        undecided = self.capped and not math.isnan(self.value)
        verdict = "met" if met else "undecided" if undecided else "MISSED"
        return [self.name, side * undecided + measured, goal, verdict]
