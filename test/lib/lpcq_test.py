"""What the Python tests share: their seeds, their server, and TAP output."""

import os
import sys
import time

import psycopg


def seeds(default):
    """The range that LPCQ_SEEDS gives as "17" or "1000-1999", else the default."""
    ends = os.environ.get("LPCQ_SEEDS", default).split("-")
    return range(int(ends[0]), int(ends[-1]) + 1)


def connect(database=None, **settings):
    """A connection to the sandbox's server, which may be recovering from a crash."""
    options = " ".join(f"-c {name}={value}" for name, value in settings.items())
    deadline = time.monotonic() + 60
    while True:
        try:
            return psycopg.connect(
                dbname=database,
                autocommit=True,
                prepare_threshold=None,
                options=options,
            )
        except psycopg.OperationalError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


class Tap:
    def __init__(self):
        self.count = 0

    def report(self, name, problem=None):
        """One test, which passed unless there is a problem to show."""
        self.count += 1
        print(f"{'not ok' if problem else 'ok'} {self.count} - {name}", flush=True)
        for line in str(problem or "").splitlines():
            print(f"# {line}", file=sys.stderr)

    def skip(self, name, reason):
        self.report(f"{name} # SKIP {reason}")

    def finish(self):
        print(f"1..{self.count}")
