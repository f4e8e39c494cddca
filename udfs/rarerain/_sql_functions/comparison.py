"""Methods side by side, and a rare curve joined to a more frequent one."""

from dataclasses import replace
from typing import Any

import numpy as np

from rarerain._arrow import Columns, without
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_return_period
from rarerain._estimation.duration_curves import Estimates
from rarerain._estimation.estimator import Asked, Basis
from rarerain._settings.methods import FREQUENT_CURVE
from rarerain._sql_functions.estimates import ddf_table
from rarerain._sql_functions.question import Question, number, numbers
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import variate_of
from rarerain._status import FAR_ANCHORING, Status

_SOUND = Status.OK, Status.EXTRAPOLATED, Status.WIDE_REGION


def compare_methods(duration_hours: Any, **arguments: Any) -> Columns:
    """The rows of `ddf_table` for each method in turn, with depths in mm."""
    hours = None if duration_hours is None else [duration_hours]
    tables = [
        ddf_table(method=method, durations_hours=hours, level=None, resamples=None, seed=None, **arguments)
        for method in session_of(arguments["session"]).snapshot.settings.methods_compared
    ]
    return {name: np.concatenate([table[name] for table in tables]) for name in without(tables[0], "from_peaks")}


def anchored_curve(anchor_years: Any, official: Any, return_periods: Any, **arguments: Any) -> Columns:
    """A frequent or official curve up to `anchor_years`, then the method's curve scaled to meet it.

    Beyond the anchor A, the depth in mm is frequent(A) rare(T) / rare(A).
    """
    question, anchor = Question.parse(**arguments), number(anchor_years, "anchor_years")
    if not anchor > 1:
        raise ArgumentError(f"anchor_years must be a return period above 1, not {anchor_years!r}.")
    asked = np.unique(numbers(return_periods, "return_periods") or question.basis.settings.estimates.return_periods)
    periods = np.append(asked, [2, anchor])
    rare = _estimates(question, question.basis, periods)
    if official is None:
        settings = question.basis.settings.changed({"lh_moments": FREQUENT_CURVE})
        frequent = _estimates(question, replace(question.basis, method="lh_moments", settings=settings), periods)
        too_few = np.isin(frequent.status, [Status.RECORDS_TOO_SHORT, Status.TOO_FEW_STATION_YEARS])
        frequent.status[too_few] = Status.NO_FREQUENT_CURVE
    else:
        frequent = _official(official, periods, anchor)
    scaling, is_rare = frequent.depth_mm[-1] / rare.depth_mm[-1], periods > anchor
    depth_mm = np.where(is_rare, rare.depth_mm * scaling, frequent.depth_mm)
    rare_status = frequent.status[-1] if np.isnan(frequent.depth_mm[-1]) else rare.status
    if abs(scaling - 1) > FAR_ANCHORING:
        rare_status = np.where(np.isin(rare_status, _SOUND), Status.ANCHOR_MOVES_FAR, rare_status)
    columns = {
        "return_period": periods,
        "depth_mm": depth_mm,
        "growth_factor": depth_mm / depth_mm[-2],
        "source": np.where(is_rare, question.basis.method, "l_moments" if official is None else "official"),
        "scaling": np.where(is_rare, scaling, 1.0),
        "status": np.where(is_rare, rare_status, frequent.status),
        "extrapolated": np.where(
            np.isnan(depth_mm), np.nan, np.where(is_rare, rare.extrapolated, frequent.extrapolated)
        ),
    }
    return {name: column[:-2] for name, column in columns.items()}


def _estimates(question: Question, basis: Basis, periods: Floats) -> Estimates:
    place = (np.full(len(periods), value) for value in (question.latitude, question.longitude, question.duration_hours))
    return question.estimator.estimate(basis, Asked._make([*place, periods]))


def _official(pairs: Any, periods: Floats, anchor: float) -> Estimates:
    """The user's depths, joined by straight lines on the Gumbel scale and never extended."""
    rule = "official must be a list of [return_period, depth_mm] pairs that rise together and reach anchor_years."
    if not isinstance(pairs, list) or not pairs or any(not isinstance(pair, list) or len(pair) != 2 for pair in pairs):
        raise ArgumentError(rule)
    years, depths_mm = np.array(sorted(numbers(pair, "official") for pair in pairs)).T
    check_return_period(years)
    if np.any(np.diff(years) <= 0) or np.any(np.diff(depths_mm, prepend=0) <= 0) or not years[0] <= anchor <= years[-1]:
        raise ArgumentError(rule)
    found = Estimates.blank(len(periods), Status.OK)
    found.depth_mm[:] = np.interp(variate_of(periods), variate_of(years), depths_mm, left=np.nan, right=np.nan)
    found.status[np.isnan(found.depth_mm)], found.extrapolated[:] = Status.OUT_OF_RANGE, 0
    return found
