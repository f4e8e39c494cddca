"""The modified Schaefer method: gauges are grouped by mean annual rainfall, not by nearness."""

from typing import NamedTuple

import numpy as np

from rarerain._methods.gev_curves import LOCAL_STATION_YEARS, GevMethod
from rarerain._methods.index import neighbourhood
from rarerain._methods.interface import Fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.descriptors import Described, describe
from rarerain._statistics.gumbel import variate_of
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import Neighbours, within
from rarerain._statistics.storms import largest_storms, peaks_of
from rarerain._status import Status

_LARGEST_VALUES = 30


class Bins(NamedTuple):
    """Gauges grouped by mean annual rainfall, driest first. Each bin's means are weighted by record length."""

    gauges: Ints
    station_years: Floats
    log_rainfall: Floats
    ratios: Floats
    """L-CV and L-skewness."""

    def line_at(self, log_rainfall: float | Floats) -> Floats:
        """The ratios by weighted least squares, which are not extended beyond the outer bins."""
        weights = self.station_years / self.station_years.sum()
        offsets = self.log_rainfall - weights @ self.log_rainfall
        slopes = (weights * offsets) @ self.ratios / max(weights @ offsets**2, 1e-12)
        at = np.clip(log_rainfall, self.log_rainfall[0], self.log_rainfall[-1]) - weights @ self.log_rainfall
        return weights @ self.ratios + np.multiply.outer(at, slopes)


class Schaefer(GevMethod):
    """A GEV whose L-CV and L-skewness lie on straight lines against the log of mean annual rainfall.

    The lines are fitted to bins of the gauges in range, and read at the place's own rainfall. The Bureau of
    Meteorology's paper gives only an outline, so the details are our reading.
    """

    name = "schaefer"

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings, self._neighbourhood = settings.schaefer, neighbourhood(settings)
        rainfall = records.descriptors.get("mean_annual_mm", np.full(len(records.lengths), np.nan))
        self._described = records.of_gauges(~np.isnan(rainfall))
        self.pool(self._described, self.settings.min_years)
        self._log_rainfall = np.log(self.records.descriptors.get("mean_annual_mm", np.empty(0)))
        self._peaks = peaks_of(self.records, self.moments[:, 0], _LARGEST_VALUES // 3)

    def fit(self, places: Places) -> Fits:
        """Fit the GEV at each place that has two bins of gauges. The reach is the independent record length."""
        fits, ratios = self.blank_fits(len(places.vectors)), np.full((len(places.vectors), 2), np.nan)
        rainfall = self.rainfall_at(places)
        fits["search_km"], fits["search_min_years"] = (
            np.maximum(self.settings.radius_km, rainfall.search_km),
            self.settings.min_years,
        )
        for row, (fit, place) in enumerate(zip(fits, places.vectors, strict=True)):
            gauges, distances_km = self.in_range(place)
            fit["gauges"], fit["station_years"], fit["radius_km"] = (
                len(gauges),
                self.records.lengths[gauges].sum(),
                distances_km.max(initial=0),
            )
            if not len(gauges) or np.isnan(rainfall.values[row]):
                are_short = len(within(self._described.locations, place, self._neighbourhood.radius_km).indices)
                fit["status"], fit["search_min_years"] = (
                    Status.TOO_FEW_GAUGES if are_short else Status.NO_MEAN_ANNUAL,
                    0,
                )
                fit["search_km"] = max(fit["search_km"], self._neighbourhood.radius_km)
            elif len(gauges) < 2 * self.settings.gauges_per_bin:
                fit["status"] = Status.TOO_FEW_GAUGES
            else:
                ratios[row] = self.bins(gauges).line_at(rainfall.values[row])
                fit["reach"] = variate_of(max(self.independent_years(gauges), 2))
        return self.finish(fits, self.curves_from(*ratios.T), places, LOCAL_STATION_YEARS, self.settings.radius_km)

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return every gauge in range, since each is in a bin."""
        return self.in_range(place.vectors[0]).indices

    def in_range(self, place: Floats) -> Neighbours:
        """Return the gauges within `radius_km` of a unit vector that have a mean annual rainfall, nearest first."""
        return within(self.records.locations, place, self.settings.radius_km)

    def rainfall_at(self, places: Places) -> Described:
        """Return the log of each place's mean annual rainfall in mm, kriged from the gauges if it is not known."""
        return describe("mean_annual_mm", places, self.records, self._neighbourhood)

    def bins(self, gauges: Ints) -> Bins:
        """Sort gauges by mean annual rainfall into nearly equal bins, each of at least `gauges_per_bin`."""
        gauges = gauges[np.argsort(self._log_rainfall[gauges], kind="stable")]
        edges = np.linspace(0, len(gauges), len(gauges) // self.settings.gauges_per_bin + 1).astype(np.int64)
        columns = np.column_stack([np.ones(len(gauges)), self._log_rainfall[gauges], self.ratios[gauges, :2]])
        sums = np.add.reduceat(columns * self.records.lengths[gauges, None], edges[:-1])
        return Bins(np.diff(edges), sums[:, 0], sums[:, 1] / sums[:, 0], sums[:, 2:] / sums[:, :1])

    def independent_years(self, gauges: Ints) -> float:
        """The equivalent independent record length: station-years, times the share of distinct storms at the top."""
        values = min(_LARGEST_VALUES, len(gauges))
        return self.records.lengths[gauges].sum() * len(largest_storms(self._peaks, gauges, values, values).x) / values
