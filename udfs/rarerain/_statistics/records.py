"""The annual maxima of one duration, in the form that every method reads."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rarerain._statistics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Records:
    """A table of gauges by years. Gauges are in order of their ids, which settles ties in distance."""

    duration_hours: float
    gauge_ids: NDArray[Any]
    latitude: Floats
    longitude: Floats
    years: Ints
    depths_mm: Floats
    """NaN where a gauge has no maximum for the year."""
    flagged: Flags | None = None
    """Where a quality flag doubts the maximum."""

    @cached_property
    def lengths(self) -> Ints:
        return np.count_nonzero(~np.isnan(self.depths_mm), axis=1)

    @cached_property
    def ranked_mm(self) -> Floats:
        """Each gauge's maxima in ascending order, padded with NaN."""
        return np.sort(self.depths_mm, axis=1)

    @cached_property
    def median_mm(self) -> Floats:
        return self.quantile_mm(0.5)

    def quantile_mm(self, probability: float) -> Floats:
        """Each gauge's sample quantile, interpolated between order statistics."""
        position = probability * np.maximum(self.lengths - 1, 0)
        rows = np.arange(len(position))
        below = self.ranked_mm[rows, np.floor(position).astype(np.int64)]
        above = self.ranked_mm[rows, np.ceil(position).astype(np.int64)]
        return below + (above - below) * (position % 1)

    def usable(self, min_years: int) -> Self:
        """The gauges that can be standardised: enough years, and a median above zero."""
        keep = (self.lengths >= min_years) & (self.median_mm > 0)
        return self if keep.all() else self.of_gauges(keep)

    def of_gauges(self, chosen: Flags | Ints) -> Self:
        return replace(
            self,
            gauge_ids=self.gauge_ids[chosen],
            latitude=self.latitude[chosen],
            longitude=self.longitude[chosen],
            **{name: table[chosen] for name, table in self._by_gauge_and_year().items()},
        )

    def of_years(self, chosen: Flags | Ints) -> Self:
        tables: dict[str, Any] = {
            name: np.ascontiguousarray(table[:, chosen]) for name, table in self._by_gauge_and_year().items()
        }
        return replace(self, years=self.years[chosen], **tables)

    def _by_gauge_and_year(self) -> dict[str, Any]:
        return {name: table for name in ("depths_mm", "flagged") if (table := getattr(self, name)) is not None}
