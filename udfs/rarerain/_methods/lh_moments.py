"""Regional LH-moments with a GEV, as the Australian Bureau of Meteorology uses them for rare design rainfalls."""

from dataclasses import replace

import numpy as np

from rarerain._methods.each_duration import GrowthMethod
from rarerain._methods.gev_curves import GevMethod
from rarerain._methods.interface import Fits
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.incomplete import record_moments
from rarerain._statistics.moments.region import Regions, region_of_influence, regional_means
from rarerain._statistics.records import Places, Records
from rarerain._statistics.spatial.sphere import HALF_CIRCUMFERENCE_KM, Neighbours
from rarerain._status import Status


class RegionalLhMoments(GevMethod):
    """A GEV with the mean LH-CV and LH-skewness of a place's region of influence.

    The region is the nearest gauges with `min_years` of record, until they hold `station_years`. Their ratios are
    averaged with record lengths as weights. An `eta` above 0 gives the larger maxima more weight.
    """

    name = "lh_moments"

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings, self.eta = settings.lh_moments, settings.lh_moments.eta
        self.pool(records, self.settings.min_years)
        self._index_min_years = settings.index.min_years
        self._all_station_years = records.lengths[
            (records.lengths >= self._index_min_years) & (records.median_mm > 0)
        ].sum()

    def for_resample(self, records: Records, settings: Settings, place: Places) -> GrowthMethod:
        """Return the method on resampled years, with all the gauges given as its one region."""
        method = type(self)(records, self._with(settings, min_years=3, max_station_years=0))
        method.settings = replace(method.settings, station_years=max(int(method.records.lengths.sum()), 1))
        return method

    def gauges_behind(self, place: Places, fit: np.void) -> Ints:
        """Return the gauges of the region of influence."""
        return self.region(place.vectors[0]).indices

    def fit(self, places: Places) -> Fits:
        """Fit the GEV to each place's regional ratios. There is no curve if the store has too few station-years."""
        wanted, fits = self.settings.station_years, self.blank_fits(len(places.vectors))
        if self.records.lengths.sum() < wanted:
            fits["status"] = (
                Status.RECORDS_TOO_SHORT if self._all_station_years >= wanted else Status.TOO_FEW_STATION_YEARS
            )
            fits["search_km"], fits["search_min_years"] = np.inf, min(self.settings.min_years, self._index_min_years)
            return fits
        sizes, search_km = np.full(len(fits), wanted), np.zeros(len(fits))
        if self.settings.max_station_years > wanted:
            sizes = np.array(
                [self.records.lengths[self.region(place).indices].sum() for place in places.vectors], np.int64
            )
            widest = self._means(places, np.full(len(fits), self.settings.max_station_years))
            search_km = np.where(widest.station_years < self.settings.max_station_years, np.inf, widest.radius_km)
        regions = self._means(places, sizes)
        fits["gauges"], fits["station_years"], fits["radius_km"] = regions[1:]
        fits["reach"] = self.independent_reach(fits)
        fits["search_km"], fits["search_min_years"] = np.maximum(regions.radius_km, search_km), self.settings.min_years
        return self.finish(
            fits, self.curves_from(regions.means[:, 0], regions.means[:, 1]), places, wanted, HALF_CIRCUMFERENCE_KM
        )

    def region(self, place: Floats) -> Neighbours:
        """The region of influence, grown while it stays homogeneous if the settings allow."""
        records, settings = self.records, self.settings
        region = region_of_influence(
            records.locations, records.lengths, place, max(settings.station_years, settings.max_station_years)
        )
        lengths = records.lengths[region.indices]
        size = int(np.searchsorted(np.cumsum(lengths), settings.station_years)) + 1
        if size < len(lengths):
            from rarerain._statistics.moments.region_tests import homogeneous_size

            size = homogeneous_size(lengths, self.l_ratios(region.indices), size, settings.max_heterogeneity)
        return Neighbours(region.indices[:size], region.distances_km[:size])

    def l_ratios(self, gauges: Ints, eta: int = 0) -> Floats:
        """Return a row for each gauge, of its LH-CV, skewness and kurtosis. They are NaN if its maxima do not vary."""
        moments = record_moments(self.records.of_gauges(gauges), eta)
        return moments[:, 1:] / np.where(moments[:, 1:2] > 0, moments[:, [0, 1, 1]], np.nan)

    def _means(self, places: Places, station_years: Ints) -> Regions:
        return regional_means(self.records.locations, self.records.lengths, self.ratios, places.vectors, station_years)
