"""lpcq's whole call against other solvers on the LP factorized by hand."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, Callable, Iterator

from . import peers
from .calls import Call, Caller
from .catalog import Workload
from .peers import Outcome
from .targets import Target, figure

METHODS = ["natural", "factorized", "incremental"]
DUAL = ["--dual", "--nopresol", "--std"]

# Clp's clock ticks every 10 ms, and glpsol's every 100.
LEAST_SECONDS = {"glpsol": 0.05, "Clp": 0.01, "HiGHS": 0.0}


@dataclass
class Comparison:
    name: str
    ours: Call
    stats: dict[str, Any]
    methods: dict[str, Call]
    peers: dict[str, Outcome]

    @property
    def seconds(self) -> float:
        return self.ours.seconds_to_finish

    def over(self, peer: str) -> float:
        return self.seconds / self.peers[peer].seconds

    def capped(self, peer: str) -> bool:
        return self.peers[peer].status != "optimal"


def better(cap: float, *runs: Callable[[float], Outcome]) -> Outcome:
    """The fastest of some runs; each gets only the time that the best has taken."""
    outcomes = []
    for run in runs:
        outcomes.append(run(cap))
        cap = min(cap, outcomes[-1].process_seconds + 0.5)
    return min(outcomes, key=lambda each: (each.status != "optimal", each.seconds))


def run_peers(
    workload: Workload, path: Path, cap: float, ours: float
) -> dict[str, Outcome]:
    outcomes = {
        # It is given long enough to tell whether lpcq is five times faster.
        "glpsol": better(
            min(cap, max(10, 6 * ours)),
            lambda cap: peers.glpsol(path, cap, DUAL),
            lambda cap: peers.glpsol(path, cap),
        ),
        "Clp": peers.clp(path, cap),
        "HiGHS": better(
            cap,
            lambda cap: peers.highs(path, cap, "highs-ipm"),
            lambda cap: peers.highs(path, cap, "highs-ds"),
        ),
    }
    sign = -1 if workload.maximizes else 1
    for name, outcome in outcomes.items():
        outcome.seconds = max(outcome.seconds, LEAST_SECONDS[name])
        if outcome.status != "unknown":
            workload.check(name, sign * outcome.objective)
    return outcomes


def compare(workload: Workload, cap: float) -> Comparison:
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "factorized.mps")
        with workload.database() as database:
            caller = Caller(database, workload, cap)
            ours = caller.solve()
            stats = caller.stats() if ours.finished else {}
            enough = min(cap, max(1, 1.2 * ours.seconds))
            methods = {method: caller.solve(method, enough) for method in METHODS}
            caller.export(path)
        outcomes = run_peers(workload, path, cap, ours.seconds)
    return Comparison(workload.name, ours, stats, methods, outcomes)


HEADINGS = ["workload", "lpcq", "build", "solve", "glpsol", "Clp", "HiGHS"]
HEADINGS += ["lpcq MB", "Clp MB", "auto chose", *METHODS]


def cells(each: Comparison) -> list[str]:
    def timed(seconds: float, finished: bool) -> str:
        return "> " * (not finished) + figure(seconds)

    return [
        each.name,
        timed(each.ours.seconds, each.ours.finished),
        *(figure(each.stats.get(p, math.nan) / 1000) for p in ("build_ms", "solve_ms")),
        *(timed(o.seconds, not each.capped(peer)) for peer, o in each.peers.items()),
        figure(each.ours.megabytes),
        figure(each.peers["Clp"].megabytes),
        each.stats.get("method", "-"),
        *(timed(call.seconds, call.finished) for call in each.methods.values()),
    ]


def geometric_mean(values: list[float]) -> float:
    return math.exp(fmean(map(math.log, values)))


def worst(ratios: dict[str, float]) -> tuple[str, float]:
    return max(ratios.items(), key=lambda item: (math.isnan(item[1]), item[1]))


def speed_targets(comparisons: list[Comparison]) -> Iterator[Target]:
    for peer, mean, most in ("Clp", 1, 3), ("HiGHS", None, None):
        ratios = {each.name: each.over(peer) for each in comparisons}
        capped = any(each.capped(peer) for each in comparisons)
        value = geometric_mean(list(ratios.values()))
        yield Target(f"time over {peer}'s, geometric mean", value, mean, capped=capped)
        name, ratio = worst(ratios)
        yield Target(f"time over {peer}'s, at worst ({name})", ratio, most)

    whole = [each.seconds / each.peers["Clp"].process_seconds for each in comparisons]
    name = "time over Clp's with reading its file, geometric mean"
    yield Target(name, geometric_mean(whole))

    for each in comparisons:
        if each.peers["glpsol"].seconds > 2:
            name, ratio = f"times faster than glpsol, {each.name}", each.over("glpsol")
            yield Target(name, 1 / ratio, at_least=5, capped=each.capped("glpsol"))


def targets(comparisons: list[Comparison]) -> Iterator[Target]:
    yield from speed_targets(comparisons)

    ratios = {}
    for each in comparisons:
        finished = [call.seconds for call in each.methods.values() if call.finished]
        ratios[each.name] = each.seconds / min(finished, default=each.seconds)
    name, ratio = worst(ratios)
    yield Target(f"auto over the best method, at worst ({name})", ratio, 1.5)

    # An idle backend alone takes about what Clp needs for the small workloads.
    ratios = {
        each.name: each.ours.megabytes / each.peers["Clp"].megabytes
        for each in comparisons
        if each.peers["Clp"].megabytes > 100
    }
    if ratios:
        name, ratio = worst(ratios)
        yield Target(f"memory over Clp's above 100 MB, at worst ({name})", ratio, 1)
    for each in comparisons:
        if most := {"delivery-100": 400, "chain-400": 500}.get(each.name):
            yield Target(f"MB for {each.name}", each.ours.megabytes, most)
