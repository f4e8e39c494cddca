"""Design rainfall at any place, by any method."""

from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_year
from rarerain._estimation.estimator import Asked, Basis, Estimates
from rarerain._functions.question import Question, number
from rarerain._functions.sessions import session_of
from rarerain._statistics.doubts import largest_in_reach
from rarerain._statistics.gumbel import variate_of
from rarerain._status import Status


def design_estimate(
    token: pa.Array,
    threads: pa.Array,
    latitude: pa.Array,
    longitude: pa.Array,
    duration_hours: pa.Array,
    return_period: pa.Array,
    method: pa.Array,
    as_of: pa.Array,
) -> Columns:
    session = session_of(token[0].as_py())
    asked = Asked(
        argument(latitude, "latitude"),
        argument(longitude, "longitude"),
        argument(duration_hours, "duration_hours"),
        argument(return_period, "return_period"),
    )
    estimates = Estimates.blank(len(latitude), Status.MISSING_ARGUMENT)
    for (name, year), rows in alike_rows(method, as_of):
        basis = Basis(name, session.snapshot.settings, check_year(year))
        part = session.estimator.estimate(basis, asked.where(rows), threads[0].as_py())
        estimates.put(rows, part)
    return vars(estimates)


def curve(return_periods: Any, **arguments: Any) -> Columns:
    question = Question.parse(**arguments)
    if return_periods is None:
        return_periods = list(question.basis.settings.estimates.return_periods)
    if not isinstance(return_periods, list):
        raise ArgumentError(f"return_periods must be a list such as [10, 100], not {return_periods!r}.")
    periods = np.array([number(period, "return_periods") for period in return_periods])
    asked = Asked(*np.broadcast_arrays(question.latitude, question.longitude, question.duration_hours, periods))
    estimates = question.estimator.estimate(question.basis, asked)
    return {"return_period": periods, "y": variate_of(periods), **vars(estimates)}


def flagged_points(**arguments: Any) -> Columns:
    question = Question.parse(**arguments)
    fitter = question.fitter()
    if fitter is None:
        return {}
    [fit] = fitter.fits(np.array([question.latitude]), np.array([question.longitude]))
    ranking, records = fitter.contenders, fitter.method.records
    largest = largest_in_reach(ranking, question.place, fit["radius_km"])
    ranks = np.flatnonzero(ranking.flagged[largest])
    gauges, years = ranking.gauges[largest[ranks]], ranking.years[largest[ranks]]
    return {
        "rank": ranks + 1,
        "gauge_id": records.gauge_ids[gauges],
        "water_year": records.years[years],
        "depth_mm": records.depths_mm[gauges, years],
        "x": records.depths_mm[gauges, years] / records.median_mm[gauges],
    }
