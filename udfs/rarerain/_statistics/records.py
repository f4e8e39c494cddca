"""The annual maxima of one duration, and the places to estimate at, in the forms that every method reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.spatial.sphere import Locations, locate

_BY_GAUGE_AND_YEAR = {
    "depths_mm": np.nan,
    "flagged": False,
    "sliding_factors": np.nan,
    "days": np.nan,
    "stands_for_years": np.nan,
    "dry": False,
}
_FEWEST_COMPLETE_YEARS = 5


class Places(NamedTuple):
    """Places to estimate at, as unit vectors from the Earth's centre, with whatever is known of their terrain."""

    vectors: Floats
    descriptors: Mapping[str, Floats]
    """Such as elevation_m. NaN where a place has none of its own, and no gauge close by lends one."""
    certainties: Mapping[str, Floats] = {}
    """Below 1 where a descriptor is borrowed from a gauge some way off."""

    def where(self, chosen: Ints) -> "Places":
        """Give the chosen places alone."""
        descriptors, certainties = (
            {name: values[chosen] for name, values in table.items()} for table in (self.descriptors, self.certainties)
        )
        return Places(self.vectors[chosen], descriptors, certainties)

    def descriptor(self, name: str) -> tuple[Floats, Floats]:
        """Give a descriptor's values, and how far each is the place's own, from 0 to 1."""
        values = self.descriptors.get(name, np.full(len(self.vectors), np.nan))
        return values, np.where(np.isnan(values), 0.0, self.certainties.get(name, 1.0))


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
    sliding_factors: Floats | None = None
    """What each depth has been multiplied by, or NaN where it is as given."""
    days: Floats | None = None
    """The day of each maximum, counted from any origin, or NaN where it is not known."""
    descriptors: Mapping[str, Floats] = field(default_factory=dict)
    stands_for_years: Floats | None = None
    """For the large storm of an incomplete year, the years of watching that it took to find it. Otherwise NaN."""
    dry: Flags | None = None
    """Where an arid gauge had no rain all year. The depth is then NaN, so that curves are of the years with rain."""

    @cached_property
    def lengths(self) -> Ints:
        """The number of maxima at each gauge."""
        return np.count_nonzero(~np.isnan(self.depths_mm), axis=1)

    @cached_property
    def years_watched(self) -> Ints:
        """The number of years that each gauge was watched, which counts its dry years too."""
        return self.lengths if self.dry is None else self.lengths + self.dry.sum(axis=1)

    @cached_property
    def complete(self) -> Self:
        """The records without the large storms of incomplete years.

        Only the wet ones among such years are kept, so they would lift any index.
        """
        if self.stands_for_years is None:
            return self
        return replace(self.without(self.stands_for_years > 0), stands_for_years=None)

    @cached_property
    def ranked_mm(self) -> Floats:
        """Each gauge's maxima in ascending order, padded with NaN."""
        return np.sort(self.depths_mm, axis=1)

    @cached_property
    def median_mm(self) -> Floats:
        """The median of each gauge's complete years, which is RMED in equation 1 of Reed et al. (1999)."""
        return self.complete.quantile_mm(0.5)

    @cached_property
    def locations(self) -> Locations:
        """The gauges' positions, ready to be searched by distance."""
        return locate(self.latitude, self.longitude)

    @property
    def places(self) -> Places:
        """The gauges as places to estimate at."""
        return Places(self.locations.vectors, self.descriptors)

    def quantile_mm(self, probability: float) -> Floats:
        """Give each gauge's sample quantile, interpolated at position p (n - 1) among its n ascending maxima."""
        position = probability * np.maximum(self.lengths - 1, 0)
        rows = np.arange(len(position))
        below = self.ranked_mm[rows, np.floor(position).astype(np.int64)]
        above = self.ranked_mm[rows, np.ceil(position).astype(np.int64)]
        return below + (above - below) * (position % 1)

    def usable(self, min_years: int) -> Self:
        """Keep the gauges that can be standardised, which have enough years and a median above zero."""
        keep = (self.lengths >= min_years) & (self.median_mm > 0)
        keep &= self.complete.lengths >= min(min_years, _FEWEST_COMPLETE_YEARS)
        return self if keep.all() else self.of_gauges(keep)

    def without(self, cells: Flags) -> Self:
        """Give the records as if the marked maxima had never been recorded."""
        tables: dict[str, Any] = {
            name: np.where(cells, _BY_GAUGE_AND_YEAR[name], getattr(self, name)) for name in self._tables()
        }
        return replace(self, **tables)

    def with_dry_years_apart(self, arid_share: float) -> Self:
        """Set apart as dry years the zeros of each gauge that has that share of them, and at least two."""
        zeros = self.depths_mm == 0
        dry = zeros & (zeros.sum(axis=1) >= np.maximum(arid_share * self.complete.lengths, 2))[:, None]
        return replace(self, depths_mm=np.where(dry, np.nan, self.depths_mm), dry=dry) if dry.any() else self

    def of_gauges(self, chosen: Flags | Ints) -> Self:
        """Give the records of the chosen gauges alone."""
        names = "gauge_ids", "latitude", "longitude", *self._tables()
        columns: dict[str, Any] = {name: getattr(self, name)[chosen] for name in names}
        return replace(self, **columns, descriptors={name: values[chosen] for name, values in self.descriptors.items()})

    def of_years(self, years: Ints) -> Self:
        """Give the records of any years, which may repeat. A year that is not held is empty."""
        columns = np.minimum(np.searchsorted(self.years, years), len(self.years) - 1)
        tables: dict[str, Any] = {name: getattr(self, name).take(columns, axis=1) for name in self._tables()}
        for name, table in tables.items():
            table[:, self.years[columns] != years] = _BY_GAUGE_AND_YEAR[name]
        chosen = replace(self, years=years, **tables)
        vars(chosen)["locations"] = self.locations
        return chosen

    def _tables(self) -> list[str]:
        """Name the tables of gauges by years that these records hold."""
        return [name for name in _BY_GAUGE_AND_YEAR if getattr(self, name) is not None]
