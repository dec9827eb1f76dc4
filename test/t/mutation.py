"""Damaged programs get a result or a proper error, never a crash.

Each seed damages one random program in many ways.
"""

import random
import re

import psycopg
from lpcq_test import Tap, connect, seeds
from psycopg.types.json import Jsonb
from randomized.generate import SMALL, generate

MUTANTS = 100
TOKEN = re.compile(r"\s*(?:'(?:[^']|'')*'|[\w$.]+|<=|>=|=>|::|<>|.)", re.DOTALL)
WORDS = """
    query view decompose integer binary free as maximize minimize subject to forall
    sum weight num true false null and is not in _ ( ) { } , ; : :: . => = <> != <
    <= >= > + - * / ^ % || [ ] $ $p $1 ' " '' "" "a""b" 'a''b' E'\\x' U&'\\0041' $$
    -- /* */ 0 1 -1 .5 5. 1e 1e308 1e-320 1e999 0x1f 99999999999999999999 'NaN'
    'infinity'::float8 ::text ::int ::bool ::json ::money ::date ::int[] ::void
    ::record ::anyelement ::unknown ::numeric(1,5) ::varchar(0) sqrt( coalesce(
    nullif( greatest( count( row_number( generate_series( num( row( random() ()
    pg_catalog. pg_class( pg_temp. (SELECT 1) select ≤ ≥ ≠ − “ ” ‘ é 😀 \ufeff \\
""".split() + [
    "\u00a0",
    "\r\n",
    "\t",
    "\x01",
    "x" * 70,
    "(" * 300,
    "- " * 300,
]


def kind_of(token):
    return re.sub(r"\d+", "0", token.strip())[:2]


def mutate(rng, tokens):
    i, j = rng.randrange(len(tokens)), rng.randrange(len(tokens))
    run = tokens[j : j + rng.randint(1, 12)]
    word = " " + rng.choice(WORDS)
    cut = rng.randrange(len(tokens[i]) + 1)

    # One of its own kind, or a cast, mostly parses, and so reaches the binder.
    alike = rng.choice([t for t in tokens if kind_of(t) == kind_of(tokens[i])])
    names = [k for k, t in enumerate(tokens) if re.fullmatch(r"\s*([a-z]\d+|_)", t)]
    if names and rng.random() < 0.5:
        i, other = rng.choice(names), tokens[rng.choice(names)]
        cast = tokens[i] + rng.choice([w for w in WORDS if w.startswith("::")])
        call = f" {rng.choice([w for w in WORDS if w.endswith('(')])}{other})"
        return tokens[:i] + [rng.choice([other, cast, call, word])] + tokens[i + 1 :]

    replacement = rng.choice(
        [
            [],
            [alike],
            [word],
            [word, tokens[i]],
            [tokens[i], tokens[i]],
            run,
            run + [tokens[i]],
            [tokens[i][:cut] + word[1:] + tokens[i][cut:]],
        ]
    )
    rest = [] if rng.random() < 0.05 else tokens[i + 1 :]
    return tokens[:i] + replacement + rest or [word]


def fault_in(connection, text, params):
    """What is wrong with lpcq's response to a program, if anything."""
    try:
        connection.execute("SELECT lpcq_run(%s, %s)", [text, Jsonb(params)])
    except psycopg.Error as error:
        state, position = error.sqlstate or "XX", error.diag.internal_position
        if state.startswith("XX") or connection.closed:
            return f"internal error: {error}"
        if state.startswith("42") and not 0 < int(position or 0) <= len(text) + 1:
            return f"no place in the program: {error}"
    return None


def main():
    tap = Tap()
    for seed in seeds("1-40"):
        rng = random.Random(seed)
        with connect(statement_timeout="2s") as connection:
            _, program, _ = generate(seed, connection, SMALL)
            problem = None
            for _ in range(MUTANTS):
                tokens = TOKEN.findall(str(program))
                for _ in range(rng.choice([1, 1, 1, 2, 4])):
                    tokens = mutate(rng, tokens)
                text = "".join(tokens)
                if fault := fault_in(connection, text, program.params):
                    problem = f"seed {seed}: {fault}\nin the program\n{text}"
                    break
            tap.report(f"seed {seed}", problem)
    tap.finish()


main()
