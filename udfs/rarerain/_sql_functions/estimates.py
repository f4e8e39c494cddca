"""Design rainfall at any place, by any method."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument, without
from rarerain._cores import cores
from rarerain._estimation.arguments import check_year
from rarerain._estimation.duration_curves import Estimates
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._estimation.influence import tail_influence
from rarerain._estimation.remedies import remedies
from rarerain._estimation.tables import design_tables
from rarerain._sql_functions.climate import BatchAllowances
from rarerain._sql_functions.question import Question, durations, rarities, true_or_false
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.arrays import Ints
from rarerain._statistics.doubts import largest_in_reach
from rarerain._statistics.gumbel import variate_of
from rarerain._status import Status
from rarerain._terms.warming import Warming

_ROW_KEYS = "place", "duration_minutes"
_OF_TABLES_ALONE = (
    "latitude",
    "longitude",
    "method",
    "duration_hours",
    "lower_mm",
    "upper_mm",
    "from_peaks",
    "index_drift",
)


def design_estimate(*batch: pa.Array, weigh_doubts: bool = True) -> Columns:
    """For each row, the design depth in mm, which is the index times the growth factor, and the data behind it.

    The batch holds the session, the threads, latitude, longitude, duration in hours, return period in years, method and
    `as_of`. Its last five columns are the allowance for warming.
    """
    estimates = Estimates.blank(len(batch[0]), Status.MISSING_ARGUMENT)
    allowances = BatchAllowances(*batch[-5:])
    for rows, estimator, basis, asked, threads in _groups(batch[:-5], "return_period"):
        estimates.put(rows, part := estimator.estimate(basis, asked, threads, weigh_doubts))
        allowances.find(rows, estimator, basis, asked, part.depth_mm)
    return without(allowances.applied_to(vars(estimates)), "index_drift")


def bare_estimate(*batch: pa.Array) -> Columns:
    """The depth in mm and growth factor of `design_estimate`, without the second fit that weighs doubted values."""
    found = design_estimate(*batch, weigh_doubts=False)
    return {"depth_mm": found["depth_mm"], "growth_factor": found["growth_factor"]}


def storm_rarity(*batch: pa.Array) -> Columns:
    """The inverse of `design_estimate`: the return period in years of each depth in mm, found by bisection."""
    years, estimates = np.full(len(batch[0]), np.nan), Estimates.blank(len(batch[0]), Status.MISSING_ARGUMENT)
    for rows, estimator, basis, storms, threads in _groups(batch, "depth_mm"):
        years[rows], part = estimator.rarity(basis, storms, threads)
        estimates.put(rows, part)
    return {"return_period": years, "status": estimates.status, "extrapolated": estimates.extrapolated}


def ddf_table(
    durations_hours: Any,
    return_periods: Any,
    limits: Any,
    level: Any,
    resamples: Any,
    seed: Any,
    influence: Any = False,
    **arguments: Any,
) -> Columns:
    """Depths in mm at one place by duration and return period, with confidence limits and any remedy.

    With `influence`, it also gives the depths without the region's top storm, and without its top gauge's storms.
    """
    with_limits = true_or_false(limits, "limits")
    warming = Warming.taken_from(arguments)
    question = Question.parse(**arguments)
    settings, given = question.basis.settings, {"level": level, "resamples": resamples, "seed": seed}
    chosen = settings.limits.changed({name: value for name, value in given.items() if value is not None})
    question = replace(question, basis=replace(question.basis, settings=replace(settings, limits=chosen)))
    table = _table(question, with_limits, durations(durations_hours), return_periods, warming)
    place = np.array([question.latitude]), np.array([question.longitude])
    minutes = table["duration_minutes"]
    remedy = remedies(question.estimator, question.basis, place, minutes, table["status"])
    table = {**without(table, *_ROW_KEYS), "remedy": remedy}
    if not true_or_false(influence, "influence"):
        return table
    asked = question.latitude, question.longitude, minutes, table["return_period"]
    tail = tail_influence(question.estimator, question.basis, *asked)
    counted = {
        name: np.where(table["from_peaks"] == 1, np.nan, tail[name] * table.get("climate_factor", 1))
        for name in tail
        if name.endswith("_mm")
    }
    return {**table, **tail, **counted}


def curve(return_periods: Any, **arguments: Any) -> Columns:
    """One method's depths in mm at one place and duration, with the Gumbel variate y of each return period."""
    question = Question.parse(**arguments)
    table = _table(question, False, [question.duration_hours], return_periods)
    return {**without(table, *_ROW_KEYS, *_OF_TABLES_ALONE), "y": variate_of(table["return_period"])}


def flagged_points(**arguments: Any) -> Columns:
    """The doubted maxima among the largest behind an estimate. `x` is the depth over its gauge's median."""
    question = Question.parse(**arguments)
    fitter = question.fitter()
    if fitter is None:
        return {}
    ranking, records = fitter.contenders[question.minutes], fitter.method.pooled(question.minutes)
    largest = largest_in_reach(ranking, question.place, question.fit()["radius_km"])
    ranks = np.flatnonzero(ranking.flagged[largest])
    gauges, years = ranking.gauges[largest[ranks]], ranking.years[largest[ranks]]
    return {
        "rank": ranks + 1,
        "gauge_id": records.gauge_ids[gauges],
        "water_year": records.years[years],
        "depth_mm": records.depths_mm[gauges, years],
        "x": records.depths_mm[gauges, years] / records.median_mm[gauges],
    }


def _table(
    question: Question, limits: bool, durations_hours: list[float], return_periods: Any, warming: Warming | None = None
) -> Columns:
    periods, frequent = rarities(return_periods)
    place = np.array([question.latitude]), np.array([question.longitude])
    table = design_tables(
        question.estimator,
        question.basis,
        *place,
        np.array([limits]),
        durations_hours,
        periods,
        cores(),
        frequent,
        warming,
    )
    return table | {"method": [question.basis.method] * len(table["place"])}


def _groups(batch: tuple[pa.Array, ...], last_name: str) -> Iterator[tuple[Ints, Estimator, Basis, Asked, int]]:
    """The rows of a batch that share a method and a year."""
    token, threads, *columns, method, as_of = batch
    session = session_of(token[0].as_py())
    asked = Asked(*map(argument, columns, ("latitude", "longitude", "duration_hours", last_name)))
    for (name, year), rows in alike_rows(method, as_of):
        settings = session.snapshot.settings
        basis = Basis(settings.method_or_default(name), settings, check_year(year))
        yield rows, session.estimator, basis, asked.where(rows), threads[0].as_py()
