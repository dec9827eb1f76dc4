"""Other solvers, run on an LP or MPS file."""

import math
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence


@dataclass
class Outcome:
    """What one run of a solver came to."""

    status: str  # optimal, infeasible, unbounded, or unknown at the time cap
    objective: float = math.nan
    seconds: float = math.nan  # of the solve alone, as the solver reports it
    process_seconds: float = math.nan  # with starting up and reading the file
    megabytes: float = math.nan  # peak resident memory


class PeerError(Exception):
    """A solver refused its file, or printed no verdict."""


def execute(command: Sequence[str | Path], cap: float) -> tuple[str | None, Outcome]:
    """A command's output, None at the cap, and an outcome with what it cost."""
    # GNU time, since a child of this process would start from our peak memory.
    wrapper = ["/usr/bin/time", "--format=%M", "timeout", "--foreground", str(cap)]
    start = time.perf_counter()
    run = subprocess.run([*wrapper, *command], capture_output=True, errors="replace")
    seconds = time.perf_counter() - start
    if run.returncode not in (0, 124):
        raise PeerError(run.stdout + run.stderr)

    megabytes = int(run.stderr.split()[-1]) / 1024
    if run.returncode == 124:
        return None, Outcome("unknown", math.nan, cap, cap, megabytes)
    return run.stdout, Outcome("unknown", math.nan, seconds, seconds, megabytes)


def find(pattern: str, output: str) -> re.Match[str]:
    match = re.search(pattern, output, re.MULTILINE)
    if not match:
        raise PeerError(output)
    return match


def glpsol(path: Path, cap: float, options: Sequence[str] = ()) -> Outcome:
    """Only with --nopresol does glpsol tell infeasible from unbounded."""
    kind = {".lp": "--lp", ".mps": "--freemps", ".mod": "--math"}[path.suffix]
    with tempfile.TemporaryDirectory() as directory:
        solution = Path(directory, "solution")
        output, outcome = execute(["glpsol", kind, path, *options, "-w", solution], cap)
        if output is None:
            return outcome
        summary = find(r"^s \w+ \d+ \d+ (.*)", solution.read_text(errors="replace"))

    *flags, objective = summary[1].split()
    outcome.objective = float(objective)
    outcome.seconds = float(find(r"^Time used: +(\S+)", output)[1])
    if flags in (["f", "f"], ["o"]):
        outcome.status = "optimal"
    elif flags[0] == "n":
        outcome.status = "infeasible"
    elif flags == ["f", "n"]:
        outcome.status = "unbounded"
    return outcome


def clp(path: Path, cap: float, action: str = "-solve") -> Outcome:
    """Clp solves the relaxation of an integer program."""
    output, outcome = execute(["clp", path, action], cap)
    if output is None:
        return outcome

    verdicts = {
        "Optimal": "optimal",
        "PrimalInfeasible": "infeasible",
        "DualInfeasible": "unbounded",
    }
    match = find(r"^(\w+) objective (\S+) - \d+ iterations time ([\d.]+)", output)
    outcome.status = verdicts.get(match[1], "unknown")
    outcome.objective = float(match[2])
    outcome.seconds = float(match[3])
    return outcome


def highs(path: Path, cap: float, method: str) -> Outcome:
    """HiGHS through SciPy, by its method "highs-ds" or "highs-ipm"."""
    script = Path(__file__).with_name("highs.py")
    output, outcome = execute([sys.executable, script, path, method], cap)
    if output is not None:
        outcome.status = "optimal"
        outcome.objective, outcome.seconds = map(float, output.split())
    return outcome
