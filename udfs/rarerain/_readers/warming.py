"""A warming series: observed, as `year, anomaly_k`, or scenarios, as `scenario, year, central_k` and a range."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from rarerain._readers.cells import Grid
from rarerain._readers.job import Batch, Job
from rarerain._readers.named import Named, having, named_grid_rows
from rarerain._readers.numbers import Numbers, decimal_mark
from rarerain._statistics.arrays import Floats
from rarerain._terms.warming import scenario_key

NAME = "warming series"
_CENTRAL = ("central_k", "anomaly_k", "warming_k")
_LOWER, _UPPER = ("lower_k", "p05_k", "lower"), ("upper_k", "p95_k", "upper")
HEADER = having("year", "|".join(_CENTRAL))

_MOST_ROWS, _LEAST_K, _MOST_K = 100_000, -5, 20


class _Year(NamedTuple):
    scenario: str
    year: float
    line: int
    central_k: float
    lower_k: float
    upper_k: float


def read(grid: Grid, job: Job) -> Iterator[Batch]:
    """Each series' warming in kelvin, year by year. One that gives a year twice is refused."""
    found: list[_Year] = []
    for table in named_grid_rows(grid, job, HEADER):
        if "scenario" not in table and "anomaly_k" not in table:
            raise job.error("a scenario needs a column named scenario. Head an observed series year, anomaly_k.")
        names = (
            table.parsed("scenario", _name, pa.string()).to_pylist()
            if "scenario" in table
            else ["observed"] * len(table.rows)
        )
        kelvin = (_numbers(table, *known) for known in (_CENTRAL, _LOWER, _UPPER))
        found += map(_Year._make, zip(names, _numbers(table, "year"), table.rows.lines.tolist(), *kelvin, strict=True))
        if len(found) > _MOST_ROWS:
            raise job.error(f"it has over {_MOST_ROWS:,} rows. Give one for each scenario and year.")
    for row in found:
        _check(row, job)
    for name, group in groupby(sorted(found), lambda row: row.scenario):
        own = list(group)
        for earlier, row in pairwise(own):
            if row.year == earlier.year:
                raise job.error(f"{name} has {row.year:.0f} twice. Give one value for each year.", row.line)
        if len(own) < 2 or len({np.isnan(row.lower_k) for row in own}) > 1:
            raise job.error(f"{name} needs two years or more, and a range in all of them or in none.", own[-1].line)
    spellings: dict[str, str] = {}
    for row in found:
        if (first := spellings.setdefault(scenario_key(row.scenario), row.scenario)) != row.scenario:
            raise job.error(f"{row.scenario} and {first} differ only in case or punctuation. Rename one.", row.line)
    if found:
        job.note(
            "An observed series and a scenario must count from the same period. The published ones count from "
            "1850-1900, which is 0.36 K below 1961-1990."
        )
        columns = dict(zip(_Year._fields, map(list, zip(*found, strict=True)), strict=True))
        yield Batch.of("warming", columns.pop("line"), **columns | {"year": list(map(int, columns["year"]))})


def _check(row: _Year, job: Job) -> None:
    if not (1000 <= row.year <= 9999 and row.year % 1 == 0):
        raise job.error("this has no year such as 1990. Give one row for each year, and not for each month.", row.line)
    if np.isnan(row.central_k):
        raise job.error("this year has no warming. Fill it in, or leave the row out.", row.line)
    if not _LEAST_K <= row.central_k <= _MOST_K:
        raise job.error(
            f"the warming must be from {_LEAST_K} to {_MOST_K} K. Give anomalies, not temperatures.",
            row.line,
        )
    if not (
        np.isnan([row.lower_k, row.upper_k]).all() or _LEAST_K <= row.lower_k <= row.central_k <= row.upper_k <= _MOST_K
    ):
        raise job.error("the range must have both ends, with the central value between them. Correct it.", row.line)


def _name(text: str) -> str:
    if not text or len(text) > 50:
        raise ValueError("is not a name of 1 to 50 characters. Name the scenario in every row.")
    return "observed" if text.lower() == "observed" else text


def _numbers(table: Named, *names: str) -> Floats:
    """Of the first of these columns that the table has. NaN where there is none."""
    for name in (name for name in names if name in table):
        return table.numbers(name, Numbers(table.job.options.decimal or decimal_mark(table.distinct(name))).plain)
    return np.full(len(table.rows), np.nan)
