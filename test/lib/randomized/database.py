"""Random tables, with NULLs and duplicates, whose keys are of one sort."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Callable

from .program import Scalar, Table

# Keys that a careless LP file would confuse, or break on.
AWKWARD = ["x+", "x-", "a b", "a_b", "é", "É", "two\nlines", "k" * 300]
AWKWARD += ["k" * 299 + "j", "", "it's", '"\\', "1e5", "end", "X+", "a,b)", "*"]


@dataclass
class Sort:
    types: list  # of columns; they can all be compared
    text: Callable  # of the key with a given number
    functions: list  # templates from a key to a key

    def literal(self, number):
        quoted = self.text(number).replace("'", "''")
        return f"'{quoted}'::{self.types[0]}"


SHIFTS = ["{0} + 1", "{0} - 1"]
INTEGERS = Sort(["int"], str, SHIFTS + ["mod({0}, 2)"])
SORTS = [
    INTEGERS,
    Sort(["int", "smallint", "bigint", "numeric", "numeric(6,2)"], str, SHIFTS),
    Sort(["date"], lambda n: str(date(2024, 2, 27) + timedelta(n)), SHIFTS),
    Sort(
        ["text", "varchar"],
        lambda n: AWKWARD[n] if n < len(AWKWARD) else f"key {n}",
        ["lower({0})", "replace({0}, '+', '-')"],
    ),
]


class Database:
    def __init__(self, rng, connection, size):
        self.rng = rng
        self.connection = connection
        self.script = []  # what makes it again
        self.sort = rng.choice(SORTS)
        self.nulls = rng.choice([0, 0, 0.3, 1]) / (size.nkeys + 2)

        # A row keeps to one block of keys, so that programs fall into parts.
        self.nblocks = rng.choice(size.nblocks)
        self.keys = rng.sample(range(max(size.nkeys, len(AWKWARD))), size.nkeys)
        if self.sort.types[0] != "text":
            self.keys = list(range(size.nkeys))
        self.tables = [self.random_table(size) for _ in range(rng.randint(1, 4))]
        self.views = [self.random_view() for _ in range(rng.random() < 0.2)]

    def execute(self, statement):
        self.script.append(statement + ";")
        self.connection.execute(statement)

    def key(self):
        return Scalar(self.sort.literal(self.rng.choice(self.keys)))

    def create(self, nkeys, number_types, rows):
        """A table of rows of SQL literals."""
        types = [self.rng.choice(self.sort.types) for _ in range(nkeys)] + number_types
        columns = [f"c{i}" for i in range(len(types))]
        name = f"t{len(self.script)}"
        definition = ", ".join(map(" ".join, zip(columns, types)))
        self.execute(f"CREATE TABLE {name} ({definition})")
        if rows:
            values = ", ".join(f"({', '.join(row)})" for row in rows)
            self.execute(f"INSERT INTO {name} VALUES {values}")
        if self.rng.random() < 0.7:
            self.execute(f"ANALYZE {name}")
        return Table(name, columns, nkeys)

    def random_table(self, size):
        rng = self.rng
        nkeys = rng.choice([1, 2, 2, 2, 2, 3]) if rng.random() < 0.7 else 2
        nrows = rng.randint(size.nrows // 2, size.nrows) if rng.random() < 0.98 else 0
        rows = []
        for _ in range(min(nrows, 2 * size.nkeys**nkeys)):
            block = self.keys[rng.randrange(self.nblocks) :: self.nblocks]
            keys = [self.sort.literal(rng.choice(block)) for _ in range(nkeys)]
            row = ["NULL" if rng.random() < self.nulls else key for key in keys]
            rows += [row + [str(rng.randint(1, 9))]] * rng.choice([1] * 9 + [2])
        return self.create(nkeys, [rng.choice(["int", "numeric", "float8"])], rows)

    def random_view(self):
        table = self.rng.choice(self.tables)
        select = f"SELECT * FROM {table.name}"
        select += self.rng.choice(
            [f" WHERE {table.columns[-1]} > 2", f" UNION ALL {select}"]
        )
        return Table("shown", table.columns, table.nkeys, select)
