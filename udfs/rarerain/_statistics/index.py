"""Index rainfall at any place, by kriging the log of the gauges' own."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.fading import FADES_FROM, faded
from rarerain._statistics.spatial.local import Field, Interpolated, Neighbourhood, Targets, interpolate

GUIDE_NAME = "daily_index"

_QUARTILE_RANGE_OF_NORMAL = 1.349

# Exposure alone puts a gauge within about a tenth of its spot's rainfall. Where no gauges are close enough to show
# that, a larger nugget would average a gauge away at its own site.
_MOST_NUGGET = 0.1**2

# Each descriptor that can be a drift, on a scale where the log index may well rise by one for each unit.
_DRIFT_SCALES: dict[str, Callable[[Floats], Floats]] = {
    "mean_annual_mm": lambda mm: 0.7 * np.log(mm),
    "elevation_m": lambda metres: metres / 2000,
}
# The slope on another duration's index is known beforehand to within about this.
_GUIDE_SCALE = 0.25


class Levels(NamedTuple):
    """The log of each gauge's index in mm, and the variance that it would have from a single year."""

    values: Floats
    unit_variances: Floats


class Guide(NamedTuple):
    """The index of a better gauged duration, to serve as the first drift."""

    field: "IndexField"
    usual_slope: float


def median_levels(records: Records, index_mm: Floats) -> Levels:
    """Give the log of each index in mm, with the variance of a median from one year. The records must be usable.

    That variance is pi / 2 times the square of the relative spread, which is the interquartile range over 1.349
    medians, as for a normal distribution.
    """
    spread = (records.quantile_mm(0.75) - records.quantile_mm(0.25)) / records.median_mm / _QUARTILE_RANGE_OF_NORMAL
    return Levels(np.log(index_mm), math.pi / 2 * spread**2)


@dataclass(frozen=True)
class IndexField:
    """The index rainfall of one duration, ready to be kriged at any place. `own_km` is as in `Field`."""

    records: Records
    levels: Levels
    drifts: tuple[str, ...]
    neighbourhood: Neighbourhood
    own_km: float = 0.0
    guide: Guide | None = None

    @cached_property
    def field(self) -> Field:
        """The gauges' log indices, their variances and their drifts, in the form that kriging reads."""
        slopes = [self.guide.usual_slope / _GUIDE_SCALE] if self.guide else []
        usual_slopes, drifts = np.array(slopes + [0.0] * len(self.drifts)), self._drifts_at(self.records.places)[0]
        locations, lengths = self.records.locations, self.records.lengths
        return Field(locations, *self.levels, lengths, drifts, usual_slopes, _MOST_NUGGET, self.own_km)

    def at(self, places: Places, left_out: Ints | None = None) -> Interpolated:
        """Krige the log of the index in mm at some places, each of which may leave out one gauge.

        The result's `drifts` are positions in this field's `drifts`, and the guide comes after those.
        """
        left_out = np.full(len(places.vectors), -1) if left_out is None else left_out
        kriged = interpolate(
            self.field, Targets(places.vectors, *self._drifts_at(places), left_out), self.neighbourhood
        )
        if self.guide:
            kriged.drifts[:] = np.array([len(self.drifts), *range(len(self.drifts)), -1])[kriged.drifts]
        return kriged

    def leave_one_out(self) -> Interpolated:
        """Krige the log index at each gauge from the other gauges."""
        return self.at(self.records.places, np.arange(len(self.records.lengths)))

    def _drifts_at(self, places: Places) -> tuple[Floats, Floats]:
        """Give the scaled values of the drifts and their certainties, with a row for each drift."""
        rows = [(_DRIFT_SCALES[name](own), sure) for name in self.drifts for own, sure in [places.descriptor(name)]]
        if self.guide:
            guiding, radius_km = self.guide.field.at(places), self.neighbourhood.radius_km
            sure = faded(guiding.nearest_km, FADES_FROM * radius_km, radius_km)
            rows.insert(0, (_GUIDE_SCALE * guiding.values, sure))
        table = np.array(rows).reshape(len(rows), 2, len(places.vectors))
        return table[:, 0].copy(), table[:, 1].copy()
