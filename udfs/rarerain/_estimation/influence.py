"""What one storm, one gauge or one doubt does to the depths at a place."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rarerain._estimation.duration_curves import DurationCurves
from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.fitter import Fitter
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.doubts import LARGEST
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.storms import days_of_one_storm
from rarerain._status import ANSWERED

_DAY_0 = np.datetime64("2000-01-01")


class Part(NamedTuple):
    """Some of a duration's maxima."""

    name: str | None
    cells: Flags


@dataclass(frozen=True)
class Place:
    """The fits at one place, with chosen maxima left out."""

    fitter: Fitter
    latitude: float
    longitude: float

    def curves_without(self, cells: Mapping[int, Flags], asked_minutes: Floats) -> DurationCurves:
        """As fitted to the durations in `cells` alone."""
        local = self.fitter.without(cells, self.latitude, self.longitude)
        fits = local.fit_afresh(np.array([self.latitude]), np.array([self.longitude]))
        return DurationCurves(local.method, local.minutes, np.repeat(fits, len(asked_minutes), axis=0), asked_minutes)

    def depth_without(self, minutes: int, cells: Flags, return_period: float) -> float:
        """In mm, as fitted to this duration alone. NaN if there is no estimate."""
        curves = self.curves_without({minutes: cells}, np.array([float(minutes)]))
        return float(curves.depths_mm(variate_of([return_period]))[0])

    def top_parts(self, minutes: int) -> tuple[Part, Part]:
        """The storm with the largest standardised maximum in the region, and the gauge with most of the ten largest."""
        records, pooled = self.fitter.records[minutes], self.fitter.method.pooled(minutes)
        nothing = np.zeros(records.depths_mm.shape, np.bool_)
        fit = self.fitter.fits(np.array([self.latitude]), np.array([self.longitude]))[0, self.fitter.column(minutes)]
        if fit["status"] not in ANSWERED:
            return Part(None, nothing), Part(None, nothing)
        place = self.fitter.describe(np.array([self.latitude]), np.array([self.longitude]))
        behind = np.sort(self.fitter.method.gauges_behind(minutes, place, fit))
        x = np.nan_to_num(pooled.depths_mm[behind] / pooled.median_mm[behind, None])
        largest = np.argsort(-x, axis=None, kind="stable")[:LARGEST]
        members, years = np.unravel_index(largest, x.shape)
        gauges = np.flatnonzero(np.isin(records.gauge_ids, pooled.gauge_ids[behind]))[members]

        storm, name = nothing.copy(), str(records.years[years[0]])
        storm[:, years[0]] = True
        if records.days is not None and not np.isnan(day := records.days[gauges[0], years[0]]):
            apart = np.abs(records.days - day)
            storm = np.where(np.isnan(apart), storm, apart <= days_of_one_storm(records.duration_hours))
            name = str(_DAY_0 + int(day))
        if records.dry is not None:
            storm &= ~records.dry

        # The gauge keeps its index, and loses only its say in the tail.
        gauge, top = nothing.copy(), np.bincount(gauges, weights=x.ravel()[largest] ** 2).argmax()
        if 2 * records.lengths[top] > pooled.lengths[behind].sum():  # Most of the largest are its own by right.
            return Part(name, storm), Part(None, nothing)
        gauge[top, years[gauges == top]] = True
        return Part(name, storm), Part(str(records.gauge_ids[top]), gauge)


def tail_influence(
    estimator: Estimator, basis: Basis, latitude: float, longitude: float, minutes: Floats, return_periods: Floats
) -> dict[str, Any]:
    """At each duration and return period, the depths without the top storm and without the top gauge's storms."""
    fitter = estimator.fitter(basis)
    if not fitter or np.isnan(latitude + longitude):
        return {}
    place, held = Place(fitter, latitude, longitude), list(fitter.records)
    nearest, columns = np.abs(np.log(minutes[:, None] / held)).argmin(axis=1), dict[str, Any]()
    for kind, parts in zip(("storm", "gauge"), zip(*map(place.top_parts, held), strict=True), strict=True):
        curves = place.curves_without({own: part.cells for own, part in zip(held, parts, strict=True)}, minutes)
        columns[f"top_{kind}"] = [parts[column].name for column in nearest]
        columns[f"without_top_{kind}_mm"] = curves.estimates(return_periods).depth_mm
    return columns
