"""Models of elliptical storms: the paper's own, and those fitted to a catalogue."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.catchments import outline_of
from rarerain._estimation.transposition.catalogues import fitted_storms, gauged_maxima, storm_rows, watched_ground
from rarerain._estimation.transposition.interface import (
    Area,
    Curve,
    Definition,
    Model,
    Row,
    Sampling,
    box_round,
    percentile_limits,
)
from rarerain._settings import LimitSettings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.transposition.centres import Uniform, is_in_the_tails
from rarerain._statistics.transposition.checks import catalogue_fault
from rarerain._statistics.transposition.counts import Count, counts
from rarerain._statistics.transposition.exceedance import Target, Transposition
from rarerain._statistics.transposition.model import FARTHEST_KM, Recipe, Spread, StormModel, midwest_1990
from rarerain._status import Status
from rarerain._store.reading import Snapshot

_POINTS, _ROUGH_POINTS, _ROUGH_STORMS = 200, 40, 2048
_CHECKED_MULTIPLES, _GAUGES_CHECKED = np.array([1, 1.2, 1.5, 2]), 48
_SIZES = ("duration_hours", "rate_per_year", "threshold_mm", "mean_excess_mm", "tail_shape", "edge_mm")


class Published(Model):
    """Wilson and Foufoula-Georgiou's (1990) model of 24-hour storms in the Midwest, with its printed parameters."""

    def __init__(self) -> None:
        self.model: StormModel | None = midwest_1990()
        self.duration_hours, self.own_status, self.is_fitted = 24, Status.NOT_FOR_DESIGN, True

    def over(self, area: Area, sampling: Sampling) -> Curve | Status:
        """The curve of these ellipses over an area, unless its centre lies outside the model's region."""
        if not self.model:
            return self.own_status
        curve = _Ellipses(self, area, sampling)
        return curve if self.model.centres.covers(area.latitude, area.longitude) else Status.OUTSIDE_MODEL

    def parameters(self) -> Row:
        """The rate a year, the depths in mm, the spread of ln k and n, the ellipses' shape and the region's box."""
        if not (model := self.model):
            return {}
        sizes = {name: getattr(model, name) for name in _SIZES}
        return sizes | model.spread._asdict() | model.ellipses._asdict() | box_round(*model.centres.extent())

    def _count(self) -> list[Count]:
        return []


class Catalogued(Published):
    """The paper's kind of model, fitted to the eligible storms of a catalogue in the store."""

    def __init__(self, snapshot: Snapshot, definition: Definition, about: Row) -> None:
        self._snapshot, self.duration_hours = snapshot, about["duration_hours"]
        region = None if definition.region is None else outline_of(snapshot, definition.region)
        ground = watched_ground(snapshot, about["load_id"])
        self.recipe = Recipe(
            about["years"],
            about["duration_hours"],
            about["threshold_mm"],
            definition.centres,
            region,
            definition.cutoff_mm,
            definition.tail,
            definition.edge_mm or 0.0,
            ground.where(Uniform(region).density(*ground[:2]) > 0) if ground and region else ground,
            about["options"].get("reach_km", FARTHEST_KM),
        )
        all_rows = storm_rows(snapshot, definition.catalogue)
        storms = fitted_storms(all_rows, about)
        eligible = self.recipe.eligible(storms)
        self.storms, self.rows = storms.where(eligible), [all_rows[at] for at in np.flatnonzero(eligible)]
        fitted = self.recipe.fit(self.storms)
        fault = catalogue_fault(self.recipe, self.storms) if fitted else Status.TOO_FEW_STORMS
        self.model, self.is_fitted = None if fault else fitted, not fault
        self.own_status = fault or (Status.CATALOGUE_STALE if about["is_stale"] else Status.OK)

    def parameters(self) -> Row:
        """The model's parameters, with the number of storms that it was fitted to."""
        return super().parameters() | {"storms": len(self.rows)}

    def resampled(self, resamples: int, seed: int) -> list[StormModel | None]:
        """The model fitted to resamples of its storms, or None for a resample that cannot be fitted.

        Each has a Poisson number of the storms, so that the rate is in doubt too.
        """
        random, count = np.random.default_rng(seed), len(self.rows)
        return [
            self.recipe.fit(self.storms.where(random.integers(count, size=random.poisson(count))))
            for _ in range(resamples)
        ]

    def _count(self) -> list[Count]:
        """The model's chance changes slowly from place to place, so it is found at a fair sample of the gauge-years."""
        model, records = self.model, gauged_maxima(self._snapshot, self.duration_hours)
        if not model or not records:
            return []
        places = zip(records.latitude, records.longitude, strict=True)
        inside = [model.centres.covers(*place) and not is_in_the_tails(model.centres, *place) for place in places]
        records = records.of_gauges(np.array(inside))
        if not (years := records.years_watched).any():
            return []
        southmost_first = np.argsort(records.latitude, kind="stable")
        draws = (np.arange(_GAUGES_CHECKED) + 0.5) / _GAUGES_CHECKED * years.sum()
        sample = southmost_first[np.searchsorted(np.cumsum(years[southmost_first]), draws)]
        depths_mm, chances = model.threshold_mm * _CHECKED_MULTIPLES, []
        if (greatest_mm := np.nanmax(records.depths_mm, initial=0)) > depths_mm[-1]:
            depths_mm = np.append(depths_mm, greatest_mm)
        for seed, gauge in enumerate(sample):
            point = Target.circle(records.latitude[gauge], records.longitude[gauge], 0, 1)
            storms = Transposition(model, point, _ROUGH_STORMS, seed % 4)
            chances.append([storms.exceedance(depth_mm)[0] for depth_mm in depths_mm])
        return list(counts(records, depths_mm, np.mean(chances, axis=0)))


class _Ellipses(Curve):
    def __init__(self, source: Published, area: Area, sampling: Sampling) -> None:
        assert source.model
        self._source, self._area, self._sampling = source, area, sampling
        self._model = self._changed(source.model)
        self.threshold_mm = self._model.threshold_mm
        if "orientation_spread" in sampling.changes and math.isnan(self._model.ellipses.orientation_degrees):
            raise ArgumentError("orientation_spread needs orientation_degrees, since this model's storms lie any way.")

    def exceedance(self, depth_mm: float) -> tuple[float, float]:
        """The annual probability of a mean depth in mm (equations 6 and 27), and its numerical standard error."""
        return self._storms.exceedance(depth_mm)

    def depth(self, probability: float) -> float:
        """The mean depth in mm with that annual probability."""
        return self._storms.depth(probability)

    def caution(self, depth_mm: float) -> Status:
        """A warning if the area lies where few of the storms were centred."""
        return Status.FAR_FROM_STORMS if is_in_the_tails(self._model.centres, *self._area[:2]) else Status.OK

    def limits(self, probabilities: Floats, depths_mm: Floats, settings: LimitSettings) -> Floats:
        """Resamples are rough runs on the same random numbers, so they are scaled by a rough run of the estimate."""
        if not isinstance(self._source, Catalogued):
            return np.full((2, len(depths_mm)), np.nan)

        def rough(model: StormModel | None) -> list[float]:
            storms = model and self._rough(self._changed(model))
            return [storms.depth(chance) if storms and chance > 0 else math.nan for chance in probabilities]

        resampled = np.array(list(map(rough, self._source.resampled(settings.resamples, settings.seed))))
        return percentile_limits(resampled, settings.level) * depths_mm / rough(self._model)

    def trace(self, depth_mm: float, placings: int) -> list[Row]:
        """Each storm is its own fitted ellipse, with its own centre depth. None has steps, so none has placings."""
        if not isinstance(self._source, Catalogued):
            return []
        storms, rates = self._source.storms, np.zeros(len(self._source.rows))
        for at in np.flatnonzero((storms.centre_mm >= depth_mm) & ~np.isnan(storms.k)):
            own = {"threshold_mm": storms.centre_mm[at], "mean_excess_mm": 1e-9, "tail_shape": 0, "rate_per_year": 1e-6}
            alone = replace(self._model, spread=Spread(math.log(storms.k[at]), 0, storms.n[at], 0, 0), **own)
            rates[at] = self._rough(alone).exceedance(depth_mm)[0]
        return [
            {name: self._source.rows[at][name] for name in ("storm_id", "occurred_on")}
            | {"share": rates[at] / rates.sum()}
            for at in np.argsort(-rates, kind="stable")[: np.count_nonzero(rates)]
        ]

    @cached_property
    def _storms(self) -> Transposition:
        return Transposition(self._model, self._target(_POINTS), self._sampling.samples, self._sampling.seed)

    @cached_property
    def _rough_target(self) -> Target:
        return self._target(_ROUGH_POINTS)

    def _rough(self, model: StormModel) -> Transposition:
        return Transposition(model, self._rough_target, _ROUGH_STORMS, self._sampling.seed)

    def _target(self, points: int) -> Target:
        if not (outline := self._area.outline):
            return Target.circle(*self._area[:3], points)
        plane, cells = Plane(*self._area[:2]), outline.cells(points)
        return Target(plane, plane.project(*outline.unproject(cells.points_km)), cells.shares)

    def _changed(self, model: StormModel) -> StormModel:
        shapes = {name: value for name, value in self._sampling.changes.items() if name in model.ellipses._fields}
        others: Row = {name: value for name, value in self._sampling.changes.items() if name not in shapes}
        return replace(model, ellipses=model.ellipses._replace(**shapes), **others)
