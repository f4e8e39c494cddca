"""Regional LH-moments with a GEV, as the Australian Bureau of Meteorology uses them for rare design rainfalls."""

from dataclasses import replace

import numpy as np

from rarerain._methods.interface import Fits, Method
from rarerain._settings import Settings
from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import MEDIAN_VARIATE, variate_of
from rarerain._statistics.moments.gev import fit_gevs, gev_quantiles
from rarerain._statistics.moments.region import regional_means
from rarerain._statistics.moments.sample import row_moments
from rarerain._statistics.records import Places, Records
from rarerain._status import Status

WIDE_REGION_KM = 500


class RegionalLhMoments(Method):
    name = "lh_moments"
    parameter_count = 3

    def __init__(self, records: Records, settings: Settings) -> None:
        self.settings = settings.lh_moments
        long = records.usable(self.settings.min_years)
        moments = row_moments(long.ranked_mm, long.lengths, self.settings.eta)
        varied = moments[:, 1] > 0
        self.records, self.moments = long.of_gauges(varied), moments[varied]
        self.ratios = self.moments[:, 1:] / self.moments[:, [0, 1, 1]]
        self.locations = self.records.locations
        self._index_min_years = settings.index.min_years
        self._all_station_years = records.usable(self._index_min_years).lengths.sum()

    def for_resample(self, records: Records, settings: Settings, place: Places) -> Method:
        method = type(self)(records, self._with(settings, min_years=self.settings.eta + 4))
        method.settings = replace(method.settings, station_years=max(int(method.records.lengths.sum()), 1))
        return method

    def gauge_index_mm(self, records: Records) -> Floats:
        # A resample can leave a record too short for this eta.
        return np.fmax(
            row_moments(records.ranked_mm, records.lengths, self.settings.eta)[:, 0],
            records.median_mm * (records.lengths <= self.settings.eta),
        )

    def fit(self, places: Places) -> Fits:
        wanted = self.settings.station_years
        fits = self.blank_fits(len(places.vectors))
        if self.records.lengths.sum() < wanted:
            fits["status"] = (
                Status.RECORDS_TOO_SHORT if self._all_station_years >= wanted else Status.TOO_FEW_STATION_YEARS
            )
            fits["search_km"], fits["search_min_years"] = (
                np.inf,
                min(self.settings.min_years, self._index_min_years),
            )
            return fits
        regions = regional_means(self.locations, self.records.lengths, self.ratios, places.vectors, wanted)
        cv, skew, _ = np.ascontiguousarray(regions.means.T)
        curves = fit_gevs(np.ones(len(cv)), cv, skew, np.full(len(cv), self.settings.eta))
        fits["parameters"], fits["index_mm"] = curves, gev_quantiles(curves, MEDIAN_VARIATE)
        fits["status"] = np.select(
            [~(fits["index_mm"] > 0), regions.radius_km > WIDE_REGION_KM],
            [Status.NO_FIT, Status.WIDE_REGION],
            Status.OK,
        )
        fits["reach"] = variate_of(regions.station_years)
        fits["gauges"], fits["station_years"], fits["radius_km"] = (
            regions.gauges,
            regions.station_years,
            regions.radius_km,
        )
        fits["search_km"], fits["search_min_years"] = regions.radius_km, self.settings.min_years
        return fits

    @staticmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        return gev_quantiles(parameters, variates) / gev_quantiles(parameters, MEDIAN_VARIATE)
