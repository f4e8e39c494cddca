"""What one storm, one gauge or one doubt does to the depths at a place."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rarerain._estimation.estimator import Basis, Estimator
from rarerain._estimation.family import Family
from rarerain._estimation.fitter import Fitter
from rarerain._methods.interface import Fits
from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.doubts import LARGEST
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.spatial.sphere import unit_vectors
from rarerain._statistics.storms import days_of_one_storm
from rarerain._status import ANSWERED

_DAY_0 = np.datetime64("2000-01-01")


class Part(NamedTuple):
    """Some of a duration's maxima."""

    name: str | None
    cells: Flags


@dataclass(frozen=True)
class Place:
    """The fits of one duration at one place, with chosen maxima left out."""

    fitter: Fitter
    latitude: float
    longitude: float

    def fit_without(self, cells: Flags) -> Fits:
        return self.fitter.fit_without(cells, np.array([self.latitude]), np.array([self.longitude]))

    def depth_without(self, cells: Flags, return_period: float) -> float:
        """In mm, as fitted to this duration alone. NaN if there is no estimate."""
        minutes = np.array([round(60 * self.fitter.records.duration_hours)])
        family = Family(type(self.fitter.method), minutes, self.fit_without(cells)[None], minutes.astype(float))
        return float(family.depths_mm(variate_of([return_period]))[0])

    def top_parts(self) -> tuple[Part, Part]:
        """The storm with the largest standardised maximum in the region, and the gauge with most of the ten largest."""
        records, pooled = self.fitter.records, self.fitter.method.records
        nothing = np.zeros(records.depths_mm.shape, np.bool_)
        [fit] = self.fit_without(nothing)
        if fit["status"] not in ANSWERED:
            return Part(None, nothing), Part(None, nothing)
        place = unit_vectors(np.array([self.latitude]), np.array([self.longitude]))[0]
        behind = np.sort(self.fitter.method.gauges_behind(place, fit))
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
        gauge[top, years[gauges == top]] = True
        return Part(name, storm), Part(str(records.gauge_ids[top]), gauge)


def tail_influence(
    estimator: Estimator, basis: Basis, latitude: float, longitude: float, minutes: Floats, return_periods: Floats
) -> dict[str, Any]:
    """At each duration and return period, the depths without the top storm and without the top gauge's storms."""
    fitters = estimator.fitters(basis)
    if not fitters or np.isnan(latitude + longitude):
        return {}
    places, held = [Place(fitter, latitude, longitude) for fitter in fitters.values()], np.array(list(fitters))
    nearest, columns = np.abs(np.log(minutes[:, None] / held)).argmin(axis=1), dict[str, Any]()
    for kind, parts in zip(("storm", "gauge"), zip(*(place.top_parts() for place in places), strict=True), strict=True):
        fits = np.concatenate([place.fit_without(part.cells) for place, part in zip(places, parts, strict=True)])
        family = Family(type(places[0].fitter.method), held, np.tile(fits, (len(minutes), 1)), minutes)
        columns[f"top_{kind}"] = [parts[column].name for column in nearest]
        columns[f"without_top_{kind}_mm"] = family.estimates(return_periods).depth_mm
    return columns
