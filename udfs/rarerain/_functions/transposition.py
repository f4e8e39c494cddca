"""Stochastic storm transposition over a circle or a catchment."""

import json
import math
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._arrow import Columns, alike_rows, argument, by_row
from rarerain._errors import ArgumentError
from rarerain._estimation.arguments import check_place
from rarerain._estimation.catchments import outline_of
from rarerain._estimation.storm_models import PRESET, Catalogued, fitted_storms, percentile_limits
from rarerain._functions.question import number, numbers, positive, positives, true_or_false, whole
from rarerain._functions.sessions import session_of
from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.transposition.centres import is_in_the_tails
from rarerain._statistics.transposition.exceedance import Target, Transposition
from rarerain._statistics.transposition.model import StormModel, midwest_1990
from rarerain._status import Status

_POINTS, _RESAMPLE_POINTS, _RESAMPLE_STORMS = 200, 40, 2048
_PROBABILITIES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9]
_RANGES = {
    "rate_per_year": (1e-6, 1000),
    "mean_excess_mm": (0.1, 10_000),
    "elongation": (1, 20),
    "elongation_spread": (0, 2),
    "orientation_degrees": (-360, 360),
    "orientation_spread": (0, 360),
}


class _Case:
    """One model over one area, with any of its parameters replaced."""

    def __init__(self, session: str | None, model: Any, samples: Any, seed: Any, **given: Any) -> None:
        self._samples, self._seed = whole(samples, "samples", 256, 2**22), whole(seed, "seed", 0, 2**32)
        if self._samples & (self._samples - 1):
            raise ArgumentError(f"samples must be a power of 2, not {samples}.")
        self._changes = {name: number(given[name], name) for name in _RANGES if given.get(name) is not None}
        for name, value in self._changes.items():
            if not _RANGES[name][0] <= value <= _RANGES[name][1]:
                raise ArgumentError(f"{name} must be from {_RANGES[name][0]:g} to {_RANGES[name][1]:g}, not {value:g}.")
        self._catalogued = _catalogued(session, str(model))
        fitted = self._catalogued.model if self._catalogued else midwest_1990()
        self._status = self._catalogued.status if self._catalogued else Status.NOT_FOR_DESIGN
        self.model = fitted and self._changed(fitted)
        if self.model and "orientation_spread" in self._changes and math.isnan(self.model.ellipses.orientation_degrees):
            raise ArgumentError("orientation_spread needs orientation_degrees, since this model's storms lie any way.")
        catchment_id = given.get("catchment_id")
        self._outline = None if catchment_id is None else outline_of(session_of(str(session)).snapshot, catchment_id)
        circle = (number(given.get(name), name) for name in ("latitude", "longitude", "area_km2"))
        self._latitude, self._longitude, self._area_km2 = (
            (*self._outline.centre, self._outline.area_km2) if self._outline else circle
        )
        check_place(self._latitude, self._longitude)
        if self._area_km2 < 0 or self._area_km2 > 1e7:
            raise ArgumentError(f"area_km2 must be from 0 to 10,000,000, not {self._area_km2:g}.")

    def estimate(self, depth_mm: float, probability: float) -> dict[str, Any]:
        """From whichever of the two is not NaN."""
        asked = {"depth_mm": depth_mm, "probability": probability}
        if math.isnan(self._latitude + self._longitude + self._area_km2) or (
            math.isnan(depth_mm) and math.isnan(probability)
        ):
            return asked | {"status": Status.MISSING_ARGUMENT}
        if not self.model or not self.model.centres.covers(self._latitude, self._longitude):
            return asked | {"status": Status.OUTSIDE_MODEL if self.model else self._status}
        depth_mm = self._storms.depth(probability) if math.isnan(depth_mm) else depth_mm
        chance, error = (0, 0) if math.isnan(depth_mm) else self._storms.exceedance(depth_mm)
        asked["duration_hours"] = self.model.duration_hours
        if not chance:
            return asked | {"status": Status.BEYOND_STORMS}
        status = Status.BELOW_THRESHOLD if depth_mm < self.model.threshold_mm else self._status
        if status == Status.OK and is_in_the_tails(self.model.centres, self._latitude, self._longitude):
            status = Status.FAR_FROM_STORMS
        found = {"depth_mm": depth_mm, "probability": chance if math.isnan(probability) else probability}
        return asked | found | {"numerical_error": error, "status": status}

    def limits(self, session: str | None, probabilities: Floats, depths_mm: Floats) -> Floats:
        """Resamples are rough runs on the same random numbers, so they are scaled by a rough run of the estimate."""
        if not self._catalogued or np.isnan(depths_mm * probabilities).all():
            return np.full((2, len(depths_mm)), np.nan)
        settings, target = session_of(str(session)).snapshot.settings.limits, self._target(_RESAMPLE_POINTS)

        def rough(model: StormModel | None) -> list[float]:
            storms = model and Transposition(self._changed(model), target, _RESAMPLE_STORMS, self._seed)
            return [storms.depth(chance) if storms and chance > 0 else math.nan for chance in probabilities]

        resampled = np.array(list(map(rough, self._catalogued.resampled(settings.resamples, settings.seed))))
        return percentile_limits(resampled, settings.level) * depths_mm / rough(self.model)

    @cached_property
    def _storms(self) -> Transposition:
        assert self.model
        return Transposition(self.model, self._target(_POINTS), self._samples, self._seed)

    def _target(self, points: int) -> Target:
        if not self._outline:
            return Target.circle(self._latitude, self._longitude, self._area_km2, points)
        plane, cells = Plane(self._latitude, self._longitude), self._outline.cells(points)
        return Target(plane, plane.project(*self._outline.unproject(cells.points_km)), cells.shares)

    def _changed(self, model: StormModel) -> StormModel:
        shapes = {name: value for name, value in self._changes.items() if name in model.ellipses._fields}
        others: dict[str, Any] = {name: value for name, value in self._changes.items() if name not in shapes}
        return replace(model, ellipses=model.ellipses._replace(**shapes), **others)


def sst_estimate(arguments: pa.Array, depth_mm: pa.Array, probability: pa.Array) -> Columns:
    depths, chances, found = (
        positives(depth_mm, "depth_mm"),
        _checked(argument(probability, "probability")),
        dict[int, Any](),
    )
    if not np.isnan(depths * chances).all():
        raise ArgumentError("Give either depth_mm or probability, not both.")
    for (named,), rows in alike_rows(arguments):
        found |= {row: _case(named).estimate(depths[row], chances[row]) for row in rows}
    return by_row(found[row] for row in range(len(depths)))


def sst_curve(probabilities: Any, depths_mm: Any, limits: Any, **arguments: Any) -> Columns:
    case, depths = (
        _case(json.dumps(arguments)),
        [positive(depth, "depths_mm") for depth in numbers(depths_mm, "depths_mm")],
    )
    chances = _checked(np.array(numbers(probabilities, "probabilities") or ([] if depths else _PROBABILITIES)))
    asked = [*((depth, math.nan) for depth in depths), *((math.nan, chance) for chance in chances)]
    table = dict(by_row(case.estimate(*pair) for pair in asked))
    if true_or_false(limits, "limits"):
        table["lower_mm"], table["upper_mm"] = case.limits(
            arguments["session"], table["probability"], table["depth_mm"]
        )
    return table


def storm_fits(session: str, catalogue: Any) -> Columns:
    _, ids, storms = fitted_storms(session_of(session).snapshot, catalogue)
    return {"storm_id": ids, **storms._asdict()}


def storm_model(session: str | None, model: Any) -> Columns:
    catalogued = _catalogued(session, str(model))
    fitted = catalogued.model if catalogued else midwest_1990()
    row = {
        "storms": len(catalogued.storms.k) if catalogued else math.nan,
        "status": catalogued.status if catalogued else Status.NOT_FOR_DESIGN,
    }
    if not fitted:
        return by_row([row])
    sizes = {
        name: getattr(fitted, name) for name in ("duration_hours", "rate_per_year", "threshold_mm", "mean_excess_mm")
    }
    latitude, longitude = fitted.centres.extent()
    box = {"south": latitude.min(), "west": longitude.min(), "north": latitude.max(), "east": longitude.max()}
    return by_row([row | sizes | fitted.spread._asdict() | fitted.ellipses._asdict() | box])


@lru_cache(maxsize=8)
def _case(arguments: str) -> _Case:
    return _Case(**json.loads(arguments))


@lru_cache(maxsize=8)
def _catalogued(session: str | None, model: str) -> Catalogued | None:
    if model != PRESET and session is None:
        raise ArgumentError(f"Without a store, model must be {PRESET}, not {model!r}.")
    return None if model == PRESET else Catalogued.named(session_of(str(session)).snapshot, model)


def _checked(probabilities: Floats) -> Floats:
    for wrong in probabilities[(probabilities <= 0) | (probabilities >= 1)]:
        raise ArgumentError(f"A probability must lie between 0 and 1, such as 1e-6, not {wrong:g}.")
    return probabilities
