"""What deserves a look in a store's records, ranked by what it does to design depths."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from rarerain._advice import UNDECLARED_STEP, accept_command, declare_commands, exclude_command
from rarerain._arrow import Columns
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_return_period
from rarerain._estimation.fitter import Fitter
from rarerain._estimation.influence import Place
from rarerain._sql import Connection, rows, run, scalar
from rarerain._sql_functions.question import Question, number
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.sliding import sliding_factors

Row = dict[str, Any]
_NUMBERS = ("first_year", "last_year", "count", "effect_percent", "duration_hours")
_TEXTS = ("gauge_id", "flag", "state", "detail", "command", "accept_command")


def check_records(session: str, method: str | None, return_period: Any, gauge_id: Any) -> Columns:
    """The doubts about the records, gravest first, each with the command that settles it.

    `effect_percent` is 100 (depth without the doubted maxima / depth with them - 1), at the gauge itself.
    """
    question = Question.parse(session, method, 0, 0)
    snapshot, period = session_of(session).snapshot, number(return_period, "return_period")
    check_return_period(period)
    if math.isnan(period):
        raise ArgumentError("return_period must be a number of years above 1, not NULL.")
    with snapshot.connection.cursor() as connection:
        gauge = None if gauge_id is None else str(gauge_id)
        if gauge is not None and not scalar(connection, "select count(*) from gauges where gauge_id = ?", gauge):
            raise ArgumentError(f"There is no gauge {gauge!r}. The view gauges lists them.")
        found = [_with_commands(row) for row in rows(run(connection, "queries/to_check", gauge_id=gauge))]
        flagged = defaultdict[tuple[str, str], dict[int, list[int | None]]](dict)
        for doubted_id, flag, minutes, years in run(connection, "queries/flagged_years").fetchall():
            flagged[doubted_id, flag][minutes] = years
        found += _undeclared(connection, snapshot.settings.sliding.factors) if gauge is None else []
    for row in found:
        if row["state"] == "doubted" and row["latitude"] is not None:
            row |= _largest_effect(question, row, flagged[row["gauge_id"], row["flag"]], period)
    found.sort(key=_rank)
    numbers = {name: np.array([row.get(name) for row in found], float) for name in _NUMBERS}
    return numbers | {name: [row.get(name) for row in found] for name in _TEXTS}


def _with_commands(row: Row) -> Row:
    accept = accept_command(row["gauge_id"], row["flag"])
    if row["state"] in ("set aside", "left out"):
        command = accept
    elif row["bad_load"]:
        command = f'rarerain withdraw {row["bad_load"]} --reason "{row["flag"]}"'
    else:
        command = exclude_command(row["gauge_id"], row["flag"])
    return row | {"command": command, "accept_command": accept}


def _undeclared(connection: Connection, factors: str) -> Iterator[Row]:
    for load in rows(connection.execute("from snapshot.internal.undeclared_loads")) if factors != "none" else []:
        minutes = load["shortest_minutes"]
        step = 1440 if minutes % 1440 == 0 else math.gcd(minutes, 60)
        yield load | {
            "flag": "step not declared",
            "state": "used",
            "effect_percent": 100 * (sliding_factors(factors, minutes, np.array([step]))[0] - 1),
            "duration_hours": minutes / 60,
            "detail": f"The maxima of load {load['load_id']}, {load['file_name']}, have no step. {UNDECLARED_STEP}",
            **dict(zip(("command", "accept_command"), declare_commands(load), strict=True)),
        }


def _largest_effect(question: Question, row: Row, flagged: dict[int, list[int | None]], period: float) -> Row:
    fitter = question.estimator.fitter(question.basis)
    effects = [
        (effect, minutes)
        for minutes, years in sorted(flagged.items())
        if fitter
        and minutes in fitter.records
        and not math.isnan(effect := _effect(fitter, minutes, row, years, period))
    ]
    effect, minutes = max(effects, key=lambda pair: abs(pair[0]), default=(math.nan, math.nan))
    return {"effect_percent": 100 * math.expm1(effect), "duration_hours": minutes / 60}


def _effect(fitter: Fitter, minutes: int, row: Row, years: list[int | None], period: float) -> float:
    """The change in the log of the depth at the gauge when this doubt's maxima are left out.

    All other doubted maxima are left out first, where that leaves an estimate, since two faults can hide each other.
    """
    records, place = fitter.records[minutes], Place(fitter, row["latitude"], row["longitude"])
    assert records.flagged is not None
    in_years = np.array([None in years or year in years for year in records.years.tolist()])
    own = (records.gauge_ids == row["gauge_id"])[:, None] & in_years
    for others in (records.flagged & ~own, np.zeros_like(own)):
        with_it, without_it = (place.depth_without(minutes, cells, period) for cells in (others, others | own))
        if with_it > 0 and without_it > 0:
            return math.log(without_it / with_it)
    return math.nan


def _rank(row: Row) -> tuple[Any, ...]:
    """Doubts of unknown effect come after those that move a depth by 1%, and before the rest."""
    effect = row.get("effect_percent", math.nan)
    unknown = {"doubted": 0.01, "set aside": 0.009, "left out": 0.001, "used": -1}[row["state"]]
    size = unknown if math.isnan(effect) else abs(math.log1p(effect / 100))
    return -round(size, 9), -(row["count"] or 0), row.get("gauge_id") or "", row["flag"], row["detail"]
