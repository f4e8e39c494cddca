"""What a regional method must provide."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.local import Neighbourhood
from rarerain._statistics.spatial.sphere import within

Fits = NDArray[np.void]
"""One record for each place, with the fields of `Method.blank_fits`."""

_FIELDS = [
    ("status", np.int8),
    # The 2-year depth. A method leaves its ratio to the kriged value here, and the fitter multiplies it out.
    ("index_mm", np.float64),
    # The variance of the log index that would remain even with endless records.
    ("interpolation_variance", np.float64),
    ("nearest_gauge_km", np.float64),
    ("index_drift", np.int8),
    ("sliding_factor", np.float64),
    # The share of the maxima behind the index that might need such a factor, but whose step nobody has declared.
    ("undeclared_share", np.float64),
    # The curve and the index are of the years that have rain.
    ("dry_year_chance", np.float64),
    # The Gumbel variates between which the data support the curve.
    ("lowest", np.float64),
    ("reach", np.float64),
    ("gauges", np.int32),
    ("station_years", np.int32),
    ("radius_km", np.float64),
    ("flagged_points", np.int32),
    # The growth curve depends only on gauges this close with this many years, and the index on those this close.
    ("search_km", np.float64),
    ("search_min_years", np.int32),
    ("index_search_km", np.float64),
]


class Method(ABC):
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

    def for_resample(self, records: Records, settings: Settings, place: Places) -> "Method":
        """This method on resampled years of the gauges that it used at one place, keeping those gauges in use."""
        return type(self)(records, self._with(settings, min_years=3))

    def gauges_behind(self, place: Floats, fit: np.void) -> Ints:
        """Those to resample for limits at a place."""
        return within(self.records.locations, place, fit["search_km"]).indices

    @staticmethod
    def neighbourhood(settings: Settings) -> Neighbourhood:
        return Neighbourhood(settings.index.neighbours, settings.index.variogram_neighbours, settings.index.radius_km)

    def _with(self, settings: Settings, **values: Any) -> Settings:
        return replace(settings, **{self.name: replace(getattr(settings, self.name), **values)})

    def gauge_index_mm(self, records: Records) -> Floats:
        """The value that is kriged from the gauges."""
        return records.median_mm

    @classmethod
    def blank_fits(cls, count: int) -> Fits:
        layout: list[Any] = [*_FIELDS, ("parameters", np.float64, (cls.parameter_count,))]
        fits = np.zeros(count, layout)
        fits["index_mm"], fits["lowest"] = 1.0, -np.inf
        return fits
