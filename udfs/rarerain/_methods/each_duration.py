"""The special case of a method that fits each duration alone, as all the papers' methods do."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from rarerain._methods.index import add_index, neighbourhood
from rarerain._methods.interface import Fits, Method, blank_fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.index import IndexField, median_levels
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import within


class GrowthMethod(ABC):
    """Growth curves at any place, from the annual maxima of one duration.

    A subclass sets `name`, which is that of its settings and its registry entry, and `parameter_count`. It provides
    `__init__`, `fit` and `growth_factors`. The other methods have defaults that suit a curve which is scaled by each
    gauge's median, and drawn from all the gauges within a radius. `EachDuration` makes one for each duration and adds
    the index, and confidence limits come from fitting it again to resampled years. `interface` lists the other steps in
    adding a method, and `crc_forge` is a short one to read.
    """

    name: ClassVar[str]
    parameter_count: ClassVar[int]
    records: Records
    """The gauges that it pools."""

    @abstractmethod
    def __init__(self, records: Records, settings: Settings) -> None:
        """Do the work that all places share, and set `self.records`, as by `records.usable(min_years)`.

        `records.depths_mm` has a row for each gauge and a column for each year, with NaN for a gap. There may be no
        gauges at all. This runs again for each resample, so it should be quick.
        """

    @abstractmethod
    def fit(self, places: Places) -> Fits:
        """Return one fit for each place: `self.blank_fits(len(places.vectors))`, filled in.

        `interface.blank_fits` lists the fields to set. `places.vectors` are unit vectors, which `sphere.within` takes
        to find the gauges in range. Several threads may call this at once, and a place's fit must not depend on which
        others come with it.
        """

    @staticmethod
    @abstractmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        """Return each row's fitted curve at that row's Gumbel variate, over its 2-year value.

        `parameters` has a row for each variate, as `fit` stored them. The result is 1 at `MEDIAN_VARIATE`, and must not
        fall as the variate rises.
        """

    def for_resample(self, records: Records, settings: Settings, place: Places) -> "GrowthMethod":
        """Return this method on resampled years of the gauges that it used at one place.

        A resample can shorten a record, so `min_years` is lowered to keep the same gauges in use. Override this if any
        other setting could drop a gauge.
        """
        return type(self)(records, self._with(settings, min_years=3))

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return the rows of `records` to resample for limits at one place.

        By default they are all within `search_km`.
        """
        return within(self.records.locations, place.vectors[0], fit["search_km"]).indices

    def growth_weights(self, place: Places, fit: np.void) -> Floats:
        """The say of each gauge in the curve at a place, on any scale. By default it is the length of its record."""
        behind = self.gauges_behind(place, fit)
        return np.bincount(behind, self.records.lengths[behind], len(self.records.lengths)).astype(np.float64)

    def gauge_index_mm(self, records: Records) -> Floats:
        """Return the depth in mm at each gauge that is kriged for the index. By default it is the median maximum."""
        return records.median_mm

    def index_field(self, usable: Records, settings: Settings) -> IndexField:
        """Return the logs of `gauge_index_mm` at the usable gauges, ready to be kriged."""
        levels = median_levels(usable, self.gauge_index_mm(usable))
        return IndexField(usable, levels, settings.index.drift_names, neighbourhood(settings))

    def _with(self, settings: Settings, **values: Any) -> Settings:
        return replace(settings, **{self.name: replace(getattr(settings, self.name), **values)})

    @classmethod
    def blank_fits(cls, count: int) -> Fits:
        """Return `interface.blank_fits` with room for this method's parameters."""
        return blank_fits(count, cls.parameter_count)


class EachDuration(Method):
    """A `Method` made of one `GrowthMethod` and one kriged index for each duration."""

    def __init__(self, kind: type[GrowthMethod], records: Mapping[int, Records], settings: Settings) -> None:
        super().__init__(records, settings)
        self._kind = kind
        self.growth = {minutes: kind(held, settings) for minutes, held in self.records.items()}
        self._indexes = {
            minutes: self.growth[minutes].index_field(held.complete.usable(settings.index.min_years), settings)
            for minutes, held in self.records.items()
        }

    def fit(self, places: Places) -> Fits:
        """Fit each duration's growth curve at each place, and complete it with the kriged index."""
        min_years = self.settings.index.min_years
        fits = [self.growth[minutes].fit(places) for minutes in self.records]
        for own, (minutes, held) in zip(fits, self.records.items(), strict=True):
            add_index(own, self._indexes[minutes], places, held, min_years)
        return np.stack(fits, axis=1)

    def growth_factors(self, parameters: Floats, variates: Floats) -> Floats:
        """Return the growth factors of the `GrowthMethod`, whose formula is the same at every duration."""
        return self._kind.growth_factors(parameters, variates)

    def pooled(self, minutes: int) -> Records:
        """Return the gauges that this duration's `GrowthMethod` kept."""
        return self.growth[minutes].records

    def index(self, minutes: int) -> IndexField:
        """Return this duration's index field, which is of complete years alone."""
        return self._indexes[minutes]

    def gauges_behind(self, minutes: int, place: Places, fit: np.void) -> Ints:
        return self.growth[minutes].gauges_behind(place, fit)

    def growth_weights(self, minutes: int, place: Places, fit: np.void) -> Floats:
        return self.growth[minutes].growth_weights(place, fit)
