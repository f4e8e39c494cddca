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
    """Growth curves at any place, from the records of one duration."""

    name: ClassVar[str]
    parameter_count: ClassVar[int]
    records: Records
    """The gauges that it pools."""

    @abstractmethod
    def __init__(self, records: Records, settings: Settings) -> None:
        """Do the work that all places share."""

    @abstractmethod
    def fit(self, places: Places) -> Fits:
        """Several threads may call this at once."""

    @staticmethod
    @abstractmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        """Each row's fitted curve at that row's Gumbel variate, over its 2-year value."""

    def for_resample(self, records: Records, settings: Settings, place: Places) -> "GrowthMethod":
        """This method on resampled years of the gauges that it used at one place, keeping those gauges in use."""
        return type(self)(records, self._with(settings, min_years=3))

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Those to resample for limits at a place."""
        return within(self.records.locations, place.vectors[0], fit["search_km"]).indices

    def growth_weights(self, place: Places, fit: np.void) -> Floats:
        """The say of each gauge in the curve at a place, on any scale. By default it is the length of its record."""
        behind = self.gauges_behind(place, fit)
        return np.bincount(behind, self.records.lengths[behind], len(self.records.lengths)).astype(np.float64)

    def gauge_index_mm(self, records: Records) -> Floats:
        """The value that is kriged from the gauges."""
        return records.median_mm

    def index_field(self, usable: Records, settings: Settings) -> IndexField:
        levels = median_levels(usable, self.gauge_index_mm(usable))
        return IndexField(usable, levels, settings.index.drift_names, neighbourhood(settings))

    def _with(self, settings: Settings, **values: Any) -> Settings:
        return replace(settings, **{self.name: replace(getattr(settings, self.name), **values)})

    @classmethod
    def blank_fits(cls, count: int) -> Fits:
        return blank_fits(count, cls.parameter_count)


class EachDuration(Method):
    """A growth curve and an index for each duration."""

    def __init__(self, kind: type[GrowthMethod], records: Mapping[int, Records], settings: Settings) -> None:
        super().__init__(records, settings)
        self._kind = kind
        self.growth = {minutes: kind(held, settings) for minutes, held in self.records.items()}
        self._indexes = {
            minutes: self.growth[minutes].index_field(held.complete.usable(settings.index.min_years), settings)
            for minutes, held in self.records.items()
        }

    def fit(self, places: Places) -> Fits:
        min_years = self.settings.index.min_years
        fits = [self.growth[minutes].fit(places) for minutes in self.records]
        for own, (minutes, held) in zip(fits, self.records.items(), strict=True):
            add_index(own, self._indexes[minutes], places, held, min_years)
        return np.stack(fits, axis=1)

    def growth_factors(self, parameters: Floats, variates: Floats) -> Floats:
        return self._kind.growth_factors(parameters, variates)

    def pooled(self, minutes: int) -> Records:
        return self.growth[minutes].records

    def index(self, minutes: int) -> IndexField:
        return self._indexes[minutes]

    def gauges_behind(self, minutes: int, place: Places, fit: np.void) -> Ints:
        return self.growth[minutes].gauges_behind(place, fit)

    def growth_weights(self, minutes: int, place: Places, fit: np.void) -> Floats:
        return self.growth[minutes].growth_weights(place, fit)
