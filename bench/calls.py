"""The time and memory of calls to lpcq, each in a new connection."""

import math
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg
from psycopg.types.json import Jsonb

from .catalog import Workload

SOLVE = "SELECT lpcq_solve(%s, %s)"

# A call is repeated, three times at most, until this many seconds are spent.
REPEAT_SECONDS = 3


@dataclass
class Call:
    value: Any  # the first column of the first row; None if stopped at a limit
    seconds: float
    megabytes: float  # the peak resident memory of the backend
    added_megabytes: float  # less what it had before the call

    @property
    def finished(self) -> bool:
        return self.value is not None

    @property
    def seconds_to_finish(self) -> float:
        return self.seconds if self.finished else math.nan


def memory_of(pid: int, field: str) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) / 1024


@dataclass
class Caller:
    database: str
    workload: Workload
    cap: float  # seconds

    def connect(self, method: str, cap: float) -> psycopg.Connection[Any]:
        options = f"-c lpcq.method={method} -c statement_timeout={round(1000 * cap)}"
        connection = psycopg.connect(
            dbname=self.database, options=options, autocommit=True
        )
        connection.execute("LOAD 'lpcq'")
        return connection

    def once(self, sql: str, method: str = "auto", cap: float | None = None) -> Call:
        """Run a statement, whose placeholders take the program and its params."""
        arguments = [self.workload.program, Jsonb(self.workload.params)]
        with self.connect(method, cap or self.cap) as connection:
            pid = connection.info.backend_pid
            before = memory_of(pid, "VmRSS")
            start = time.perf_counter()
            try:
                cursor = connection.execute(sql, arguments[: sql.count("%s")])
                value = cursor.fetchall()[0][0]
            except psycopg.Error as error:
                if (error.sqlstate or "")[:2] not in ("53", "54", "57"):
                    raise
                value = None
            seconds = time.perf_counter() - start
            peak = memory_of(pid, "VmHWM")
        return Call(value, seconds, peak, peak - before)

    def best(self, sql: str, method: str = "auto", cap: float | None = None) -> Call:
        calls = [self.once(sql, method, cap)]
        while calls[-1].finished and len(calls) < 3:
            if sum(call.seconds for call in calls) > REPEAT_SECONDS:
                break
            calls.append(self.once(sql, method, cap))
        return min(calls, key=lambda call: (not call.finished, call.seconds))

    def solve(self, method: str = "auto", cap: float | None = None) -> Call:
        call = self.best(SOLVE, method, cap)
        if call.finished:
            self.workload.check(f"lpcq ({method})", call.value)
        return call

    def stats(self) -> dict[str, Any]:
        return self.once("SELECT stats FROM lpcq_run(%s, %s)").value or {}

    def export(self, path: Path) -> None:
        """Write the LP as it is factorized by hand."""
        method = "factorized" if self.workload.bags else "natural"
        arguments = [self.workload.decomposed_program, Jsonb(self.workload.params)]
        with self.connect(method, 0) as connection:
            lines = connection.execute("SELECT lpcq_export(%s, %s, 'mps')", arguments)
            path.write_text("".join(f"{line}\n" for line, in lines), encoding="utf-8")
