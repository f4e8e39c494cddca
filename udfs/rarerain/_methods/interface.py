"""What a regional method must provide, and how to add one.

A method gives a design depth as `index_mm * growth_factor`. The index is the 2-year depth in mm, kriged between the
gauges. The growth factor has no unit, and is a function of the Gumbel variate `y = -ln(-ln(1 - 1 / T))` for a return
period of T years. A method fits its curve once at each place, and keeps it as a few parameters.

To add a method:

- Write a module here. If it fits each duration alone, subclass `each_duration.GrowthMethod`, or `gev_curves.GevMethod`
  if its curve is a GEV. It then gets its index and confidence limits for nothing. Subclass `Method` only if the curve
  of one duration depends on the records of others, as in `smooth`.
- Give it a section in `_settings/methods.py`, with `min_years` at least, and add that section to `Settings` as a field
  with the method's name.
- Add an `Entry` to `METHODS` in `_registry.py`.

Every function that takes a `method` then accepts the name. CONTRIBUTING.md has a worked example.
"""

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
    """Return `count` fits for a method to fill in, each with room for `parameter_count` parameters.

    They start with the status OK, an `index_mm` of 1, no lower end to the curve, and zero elsewhere. A method sets:

    - `parameters`: whatever its `growth_factors` needs.
    - `status`: a `Status` that says why, at any place that has no curve. Thin data must not raise an error.
    - `reach`, and perhaps `lowest`: the Gumbel variates beyond which depths are marked as extrapolated.
    - `gauges`, `station_years` and `radius_km`: the data behind the curve, for the user to see.
    - `search_km` and `search_min_years`: the curve must depend on no gauge that is farther away or has fewer years. A
      refit skips a place if nothing has changed within these bounds, so bounds that are too tight leave stale results.
      Set them even where there is no curve.
    - `index_mm`, only if what is kriged is not the 2-year depth itself: the ratio of that depth to the kriged value.

    `index.add_index` fills in the rest, but for `presence`, which a method that `is_consistent` sets.
    """
    layout: list[Any] = [*_FIELDS, ("parameters", np.float64, (parameter_count,))]
    fits = np.zeros(count, layout)
    fits["index_mm"], fits["lowest"] = 1.0, -np.inf
    return fits


class Method(ABC):
    """A method's curves at any place, from the records of all durations. Each duration is known by its minutes.

    One is made for a snapshot and its settings, and then serves many places on several threads.
    """

    is_consistent = False
    """Whether its durations are fitted together, and so need no reconciling."""

    def __init__(self, records: Mapping[int, Records], settings: Settings) -> None:
        """Do the work that all places share."""
        self.records, self.settings = dict(sorted(records.items())), settings
        self.minutes = np.array(list(self.records))

    @abstractmethod
    def fit(self, places: Places) -> Fits:
        """Fit the curves, and return fits with a row for each place and a column for each duration, shortest first.

        Each column starts as `blank_fits` and ends with `index.add_index`. Several threads may call this at once, and a
        place's fit must not depend on which others come with it.
        """

    @abstractmethod
    def growth_factors(self, parameters: Floats, variates: Floats) -> Floats:
        """Return each row's fitted curve at that row's Gumbel variate, over its 2-year value.

        `parameters` has a row for each variate, as `fit` stored them. The result must not fall as the variate rises.
        """

    @abstractmethod
    def pooled(self, minutes: int) -> Records:
        """Return the records of the gauges that growth curves of this duration are drawn from."""

    @abstractmethod
    def index(self, minutes: int) -> IndexField:
        """Return the field of log index rainfall that is kriged for this duration."""

    def gauges_behind(self, minutes: int, place: Places, fit: np.void) -> Ints:
        """Return the rows of `pooled` that have a say at one place. By default they are all within the fit's radius."""
        return within(self.pooled(minutes).locations, place.vectors[0], fit["radius_km"]).indices

    @abstractmethod
    def growth_weights(self, minutes: int, place: Places, fit: np.void) -> Floats:
        """The say of each gauge of `pooled` in the growth curve at one place that has a curve, on any scale."""

    def standard_errors(self, fits: Fits, variates: Floats) -> Floats:
        """Return the standard error of the log depth, for each fit at its Gumbel variate.

        The confidence limits come from this, so a `Method` must provide it. Only `EachDuration` is resampled instead.
        """
        raise NotImplementedError
