"""Index rainfall at any place, by kriging the log of the gauges' own."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.local import Field, Interpolated, Neighbourhood, Targets, interpolate

_QUARTILE_RANGE_OF_NORMAL = 1.349

# Exposure alone puts a gauge within about a tenth of its spot's rainfall. Where no gauges are close enough to show
# that, a larger nugget would average a gauge away at its own site.
_MOST_NUGGET = 0.1**2

# Each descriptor that can be a drift, on a scale where the log index may well rise by one for each unit.
_DRIFT_SCALES: dict[str, Callable[[Floats], Floats]] = {
    "mean_annual_mm": lambda mm: 0.7 * np.log(mm),
    "elevation_m": lambda metres: metres / 2000,
}


class IndexField:
    def __init__(
        self, records: Records, index_mm: Floats, drifts: tuple[str, ...], neighbourhood: Neighbourhood
    ) -> None:
        """From usable records. Each index has the sampling variance of a median of its record's spread."""
        self.records, self.drifts, self._neighbourhood = records, drifts, neighbourhood
        spread = (records.quantile_mm(0.75) - records.quantile_mm(0.25)) / records.median_mm / _QUARTILE_RANGE_OF_NORMAL
        scaled = self._scaled(records.descriptors, len(index_mm))
        self.field = Field(
            records.locations, np.log(index_mm), math.pi / 2 * spread**2, records.lengths, scaled, _MOST_NUGGET
        )

    def at(self, places: Places, left_out: Ints | None = None) -> Interpolated:
        count = len(places.vectors)
        targets = Targets(
            places.vectors,
            self._scaled(places.descriptors, count),
            np.full(count, -1) if left_out is None else left_out,
        )
        return interpolate(self.field, targets, self._neighbourhood)

    def leave_one_out(self) -> Interpolated:
        return self.at(self.records.places, np.arange(len(self.records.lengths)))

    def _scaled(self, descriptors: Mapping[str, Floats], count: int) -> Floats:
        unknown = np.full(count, np.nan)
        return np.array([_DRIFT_SCALES[name](descriptors.get(name, unknown)) for name in self.drifts]).reshape(
            len(self.drifts), count
        )
