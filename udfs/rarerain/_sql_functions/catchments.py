"""Rain over a catchment of the store, and over the area of an observed storm."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from rarerain._arrow import Columns, by_row
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_place, check_return_period, check_year, whole_minutes
from rarerain._estimation.catchment_depths import design_rainfall
from rarerain._estimation.catchments import Catchment, Gauged
from rarerain._estimation.estimator import Basis
from rarerain._settings.catchments import FROM_READINGS
from rarerain._sql import run
from rarerain._sql_functions.question import durations, number, numbers, positive, rarities, true_or_false, whole
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.areal.depth_area import depth_area
from rarerain._statistics.spatial.plane import Plane
from rarerain._terms.warming import Warming

_OF_LIMITS = ("level", "resamples", "seed")


def areal_series(step_hours: Any, **arguments: Any) -> Columns:
    """The mean depth in mm over a catchment in each day or hour, and its prediction variance in square mm.

    Each is a weighted mean of the gauges that reported then (Witter 1984, equations 2.23, 2.24 and 3.20).
    """
    gauged = _gauged(catchment_of(**arguments), step_hours)
    (depths, variances), readings = gauged.series, gauged.readings
    columns = {
        "reading_day": readings.starts.astype("datetime64[D]"),
        "ends_at": (readings.starts + np.timedelta64(readings.step_hours, "h")).astype("datetime64[s]"),
        "depth_mm": depths,
        "variance": variances,
        "gauges": (~np.isnan(readings.depths_mm)).sum(axis=1),
    }
    return {name: column[~np.isnan(depths)] for name, column in columns.items()}


def areal_weights(step_hours: Any, gauge_ids: Any, **arguments: Any) -> Columns:
    """Each gauge's weight in the areal mean, and its distance from the catchment in km."""
    catchment = catchment_of(**arguments)
    gauged = _gauged(catchment, step_hours)
    ids = gauged.readings.gauge_ids
    if not isinstance(gauge_ids, list | None) or not set(map(str, gauge_ids or [])) <= set(ids):
        raise ArgumentError(f"gauge_ids must be a list of gauges with readings there: {', '.join(ids[:30])}.")
    chosen = np.isin(ids, list(map(str, gauge_ids or ids)))
    weights, variance = gauged.rain.weights(chosen, catchment.settings.weighting)
    away_km = catchment.outline.distances_km(gauged.readings.gauges_km[chosen])
    return {
        "gauge_id": ids[chosen],
        "weight": weights,
        "distance_km": away_km,
        "relative_variance": np.full(len(weights), variance),
    }


def areal_reduction(
    duration_hours: Any, return_periods: Any, months: Any, estimators: Any = None, **arguments: Any
) -> Columns:
    """Areal over point depth, by each estimator and return period in years (Witter 1984, section 3.3)."""
    catchment, hours = catchment_of(**arguments), float(whole_minutes(positive(duration_hours, "duration_hours"))) / 60
    periods = np.unique(
        numbers(return_periods, "return_periods") or catchment.snapshot.settings.estimates.return_periods
    )
    check_return_period(periods)
    season = [whole(month, "months", 1, 12) for month in numbers(months, "months")]
    usual = list(dict.fromkeys([*FROM_READINGS, "handbook", catchment.settings.reduction]))
    found = catchment.factors(estimators or usual, hours, periods, season)
    return {**by_row(found), "estimator": [row["estimator"] for row in found]}


def catchment_rainfall(
    method: Any, durations_hours: Any, return_periods: Any, limits: Any = False, **arguments: Any
) -> Columns:
    """A catchment's design depths in mm: the mean point depth times the areal reduction factor."""
    warming, chosen = Warming.taken_from(arguments), {name: arguments.pop(name, None) for name in _OF_LIMITS}
    catchment, session = catchment_of(**arguments), session_of(arguments["session"])
    settings = session.snapshot.settings
    settings = replace(settings, limits=settings.limits.changed({k: v for k, v in chosen.items() if v is not None}))
    basis = Basis(settings.method_or_default(method), settings, catchment.as_of)
    asked = durations(durations_hours), *rarities(return_periods)
    table = design_rainfall(catchment, session.estimator, basis, *asked, warming, true_or_false(limits, "limits"))
    about = {"catchment_id": catchment.catchment_id, "method": basis.method, "reduction": catchment.settings.reduction}
    return table | {name: [text] * len(table["status"]) for name, text in about.items()}


def storm_depth_area(session: str, latitude: Any, longitude: Any, last_day: Any, days: Any, radius_km: Any) -> Columns:
    """An observed storm's mean depth in mm over its wettest areas in square km, kriged from daily readings."""
    plane, radius = (
        Plane(number(latitude, "latitude"), number(longitude, "longitude")),
        positive(radius_km, "radius_km"),
    )
    check_place(plane.latitude, plane.longitude)
    try:
        span = {"last_day": date.fromisoformat(str(last_day)), "days": whole(days, "days", 1, 31)}
    except ValueError as error:
        raise ArgumentError(f"last_day must be a date, and days a whole number from 1 to 31: {error}") from None
    with session_of(session).snapshot.connection.cursor() as connection:
        totals = run(connection, "queries/storm_totals", **span, **vars(plane), radius_km=radius).fetchnumpy()
    if not len(totals["total_mm"]):
        return {}
    return dict(zip(("area_km2", "depth_mm"), depth_area(plane, radius, *map(np.array, totals.values())), strict=True))


def catchment_of(session: str, catchment_id: Any, as_of: Any = None, **chosen: Any) -> Catchment:
    """The catchment that a call names. Arguments in `chosen` that are not NULL replace its settings."""
    snapshot = session_of(session).snapshot
    given = {name: value for name, value in chosen.items() if value is not None}
    settings = snapshot.settings.catchments.changed(given)
    if "region" in given and settings.reduction != "arr":
        raise ArgumentError(f"Only the reduction arr takes a region, and this one is {settings.reduction}. Name both.")
    return Catchment(
        snapshot, str(catchment_id), settings, check_year(None if as_of is None else number(as_of, "as_of"))
    )


def _gauged(catchment: Catchment, step_hours: Any) -> Gauged:
    if step_hours not in (1, 24):
        raise ArgumentError(f"step_hours must be 1 or 24, not {step_hours!r}.")
    gauged, settings = catchment.gauged(int(step_hours)), catchment.settings
    if not gauged:
        raise ArgumentError(
            f"Fewer than {settings.min_gauges} gauges within {settings.buffer_km:g} km of "
            f"{catchment.catchment_id} have "
            f"{step_hours:g}-hour readings. Load more, raise buffer_km, or lower min_gauges."
        )
    return gauged
