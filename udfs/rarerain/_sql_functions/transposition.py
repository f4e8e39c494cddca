"""Stochastic storm transposition over a circle or a catchment (Wilson and Foufoula-Georgiou 1990)."""

import json
import logging
import math
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument, by_row, without
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_place
from rarerain._estimation.catchments import outline_of
from rarerain._estimation.transposition.cases import Case, Joined, named_model
from rarerain._estimation.transposition.catalogues import catalogue_row, fitted_storms, storm_rows
from rarerain._estimation.transposition.ellipses import Published
from rarerain._estimation.transposition.interface import FAILS_ITS_CHECK, PRESET, Area, Model, Sampling
from rarerain._settings import LimitSettings
from rarerain._sql_functions.catchments import catchment_rainfall
from rarerain._sql_functions.question import number, numbers, positive, positives, true_or_false, whole
from rarerain._sql_functions.sessions import session_of
from rarerain._statistics.arrays import Floats
from rarerain._statistics.transposition.model import HEAVIEST_TAIL

_PROBABILITIES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9]
_JOINED_PROBABILITIES = [1 / years for years in (2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 1e4, 1e5, 1e6)]
_RANGES = {
    "rate_per_year": (1e-6, 1000),
    "mean_excess_mm": (0.1, 10_000),
    "elongation": (1, 20),
    "elongation_spread": (0, 2),
    "orientation_degrees": (-360, 360),
    "orientation_spread": (0, 360),
    "tail_shape": (HEAVIEST_TAIL, 0),
    "edge_mm": (0, 1000),
}
_NOT_NUMBERS = ("storm_id", "occurred_on", "starts_at", "steps_mm")


def sst_estimate(arguments: pa.Array, depth_mm: pa.Array, probability: pa.Array) -> Columns:
    """The annual probability of a mean depth in mm over an area, or the reverse (equations 6 and 27)."""
    depths, chances = positives(depth_mm, "depth_mm"), _checked(argument(probability, "probability"))
    if not np.isnan(depths * chances).all():
        raise ArgumentError("Give either depth_mm or probability, not both.")
    found: dict[int, Any] = {}
    for (named,), rows in alike_rows(arguments):
        found |= {row: _case(named).estimate(depths[row], chances[row]) for row in rows}
    return by_row(found[row] for row in range(len(depths)))


def sst_curve(probabilities: Any, depths_mm: Any, limits: Any, joined: Any = False, **arguments: Any) -> Columns:
    """`sst_estimate` at many depths and probabilities, perhaps with limits, or joined to the gauges' curve."""
    of_gauges = {name: arguments.pop(name, None) for name in ("method", "reduction", "region")}
    is_joined = true_or_false(joined, "joined")
    for name in (name for name, value in of_gauges.items() if value is not None and not is_joined):
        raise ArgumentError(f"{name} is for the gauges' part of the curve, so it needs joined := true.")
    case, depths = _case(json.dumps(arguments)), [positive(one, "depths_mm") for one in numbers(depths_mm, "depths_mm")]
    usual = [] if depths else _JOINED_PROBABILITIES if is_joined else _PROBABILITIES
    chances = _checked(np.array(numbers(probabilities, "probabilities") or usual))
    if is_joined and arguments["catchment_id"] is not None:
        curve = Joined(case, lambda years, limits: _gauged(case, years, limits, **of_gauges, **arguments))
        table = curve.table(np.append(curve.probabilities(np.array(depths)), chances))
        table["depth_mm"][: len(depths)] = depths
        limited_mm = np.where(table["transposition_weight"] > 0, table["transposition_mm"], np.nan)
    else:
        asked = [*((depth, math.nan) for depth in depths), *((math.nan, chance) for chance in chances)]
        table = dict(by_row(case.estimate(*pair) for pair in asked))
        limited_mm = table["depth_mm"]
    if true_or_false(limits, "limits"):
        session = arguments["session"]
        settings = session_of(session).snapshot.settings.limits if session else LimitSettings()
        found = case.limits(table["probability"] + 0 * limited_mm, limited_mm, settings)
        table["lower_mm"], table["upper_mm"] = curve.limits(table, found) if "gauges_mm" in table else found
    return table


def sst_storms(depth_mm: Any, probability: Any, placings: Any, **arguments: Any) -> Columns:
    """The catalogue's storms that bring a depth in mm to a catchment, each with its share of the exceedance."""
    if (depth_mm is None) == (probability is None):
        raise ArgumentError("Give either depth_mm or probability.")
    depth = math.nan if depth_mm is None else positive(depth_mm, "depth_mm")
    [chance] = _checked(np.array([number(probability, "probability")]))
    found = _case(json.dumps(arguments)).trace(depth, chance, whole(placings, "placings", 1, 1000))
    others = {name: [row.pop(name, None) for row in found] for name in _NOT_NUMBERS}
    return {**by_row(found), **others}


def storm_fits(session: str, catalogue: Any) -> Columns:
    """Each storm's centre depth in mm, k and n, in centre_mm exp(-k A^n) for A in square km (equation 8)."""
    snapshot = session_of(session).snapshot
    about = catalogue_row(snapshot, catalogue)
    storms = storm_rows(snapshot, about["catalogue"])
    fitted = without(fitted_storms(storms, about)._asdict(), "elongation", "orientation_degrees")
    return {"storm_id": [storm["storm_id"] for storm in storms], **fitted}


def storm_model(session: str | None, model: Any) -> Columns:
    """One row, of a storm model's parameters and status. One that could not be fitted has few parameters or none."""
    fitted = _model(session, str(model))
    return by_row([fitted.parameters() | {"status": fitted.status, "is_checked": bool(fitted.counts)}])


def storm_model_check(session: str, model: Any) -> Columns:
    """At a few depths in mm, how many annual maxima the model expects to reach each, and how many did."""
    return by_row(count._asdict() | {"status": count.status} for count in _model(session, str(model)).counts)


def _gauged(case: Case, years: Floats, limits: bool, session: str, catchment_id: Any, **chosen: Any) -> dict[str, Any]:
    factor = {name: chosen[name] for name in ("reduction", "region")}
    hours = [case.model.duration_hours]
    return dict(
        catchment_rainfall(
            chosen["method"], hours, years.tolist(), limits, session=session, catchment_id=catchment_id, **factor
        )
    )


@lru_cache(maxsize=8)
def _case(arguments: str) -> Case:
    given = json.loads(arguments)
    sampling = _sampling(given)
    return Case(_model(given["session"], str(given["model"])), _area(given), sampling)


def _sampling(given: dict[str, Any]) -> Sampling:
    samples = whole(given.get("samples", 65536), "samples", 256, 2**22)
    if samples & (samples - 1):
        raise ArgumentError(f"samples must be a power of 2, not {samples}.")
    changes = {name: number(given[name], name) for name in _RANGES if given.get(name) is not None}
    for name, value in changes.items():
        if not _RANGES[name][0] <= value <= _RANGES[name][1]:
            raise ArgumentError(f"{name} must be from {_RANGES[name][0]:g} to {_RANGES[name][1]:g}, not {value:g}.")
    return Sampling(samples, whole(given.get("seed", 0), "seed", 0, 2**32), changes)


def _area(given: dict[str, Any]) -> Area:
    if (catchment_id := given.get("catchment_id")) is not None:
        outline = outline_of(session_of(given["session"]).snapshot, catchment_id)
        area = Area(*outline.centre, outline.area_km2, str(catchment_id), outline)
    else:
        latitude, longitude, area_km2 = (number(given.get(name), name) for name in Area._fields[:3])
        area = Area(latitude, longitude, area_km2)
    check_place(area.latitude, area.longitude)
    if area.area_km2 < 0 or area.area_km2 > 1e7:
        raise ArgumentError(f"area_km2 must be from 0 to 10,000,000, not {area.area_km2:g}.")
    return area


@lru_cache(maxsize=8)
def _model(session: str | None, name: str) -> Model:
    if name == PRESET:
        return Published()
    if session is None:
        raise ArgumentError(f"Without a store, model must be {PRESET}, not {name!r}.")
    model = named_model(session_of(session).snapshot, name)
    if model.status in FAILS_ITS_CHECK:  # Some functions give a bare number, with no status to say so.
        logging.getLogger("rarerain").warning("The storm model %s fails its check. %s", name, model.status.meaning)
    return model


def _checked(probabilities: Floats) -> Floats:
    for wrong in probabilities[(probabilities <= 0) | (probabilities >= 1)]:
        raise ArgumentError(f"A probability must lie between 0 and 1, such as 1e-6, not {wrong:g}.")
    return probabilities
