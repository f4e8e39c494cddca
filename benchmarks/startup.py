"""How long a command takes to answer, beside importing DuckDB."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import rarerain
from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, copy_of

QUERY = "select max(depth_mm) from design_rainfall where return_period = 100"


def python(*words: object) -> str:
    return subprocess.check_output([sys.executable, *map(str, words)], text=True)


def run() -> Iterator[Figure]:
    rarerain.refit(store := copy_of(continent()))
    commands = (
        ("-c", "import duckdb"),
        ("-m", "rarerain", "--help"),
        ("-m", "rarerain", "sql", QUERY, "--store", store, "--format", "csv"),
    )
    assert float(python(*commands[2]).split()[-1]) == rarerain.connect(store).sql(QUERY).fetchall()[0][0]
    bare, helped, queried = in_turns(*(partial(seconds, partial(python, *words)) for words in commands), rounds=9)
    yield ratio("rarerain --help, against importing DuckDB", helped, bare, "times as long", at_most=2)
    yield ratio("A query on stored results, against importing DuckDB", queried, bare, "times as long", at_most=4)
