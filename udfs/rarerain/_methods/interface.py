"""What a regional method must provide."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.index import IndexField
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import within

Fits = NDArray[np.void]
"""One record for each place, or each place and duration, with the fields of `blank_fits`."""

_FIELDS = [
    ("status", np.int8),
    # The 2-year depth. A method leaves its ratio to the kriged value here, and `add_index` multiplies it out.
    ("index_mm", np.float64),
    # The variance of the log index that would remain even with endless records.
    ("interpolation_variance", np.float64),
    ("nearest_gauge_km", np.float64),
    # Of a method that fits durations together: it falls from 1 to 0 as this one's last gauge goes out of range.
    ("presence", np.float64),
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


def blank_fits(count: int, parameter_count: int) -> Fits:
    layout: list[Any] = [*_FIELDS, ("parameters", np.float64, (parameter_count,))]
    fits = np.zeros(count, layout)
    fits["index_mm"], fits["lowest"] = 1.0, -np.inf
    return fits


class Method(ABC):
    """Curves at any place, from the records of all durations. Each duration is known by its minutes."""

    is_consistent = False
    """Whether its durations are fitted together, and so need no reconciling."""

    def __init__(self, records: Mapping[int, Records], settings: Settings) -> None:
        """Do the work that all places share."""
        self.records, self.settings = dict(sorted(records.items())), settings
        self.minutes = np.array(list(self.records))

    @abstractmethod
    def fit(self, places: Places) -> Fits:
        """A row for each place and a column for each duration. Several threads may call this at once."""

    @abstractmethod
    def growth_factors(self, parameters: Floats, variates: Floats) -> Floats:
        """Each row's fitted curve at that row's Gumbel variate, over its 2-year value."""

    @abstractmethod
    def pooled(self, minutes: int) -> Records:
        """The gauges that growth curves are drawn from."""

    @abstractmethod
    def index(self, minutes: int) -> IndexField:
        """What is kriged for the index."""

    def gauges_behind(self, minutes: int, place: Places, fit: np.void) -> Ints:
        """Those of `pooled` that have a say at one place."""
        return within(self.pooled(minutes).locations, place.vectors[0], fit["radius_km"]).indices

    @abstractmethod
    def growth_weights(self, minutes: int, place: Places, fit: np.void) -> Floats:
        """The say of each gauge of `pooled` in the growth curve at one place that has a curve, on any scale."""

    def standard_errors(self, fits: Fits, variates: Floats) -> Floats:
        """Of the log depth, for each fit at its Gumbel variate. `EachDuration` is resampled instead."""
        raise NotImplementedError
