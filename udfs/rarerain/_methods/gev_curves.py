"""What the methods whose growth curve is a GEV have in common."""

import math

import numpy as np

from rarerain._methods.each_duration import GrowthMethod
from rarerain._methods.interface import Fits
from rarerain._statistics.arrays import Floats
from rarerain._statistics.forgex.netmax import log_ne
from rarerain._statistics.gumbel import MEDIAN_VARIATE, variate_of
from rarerain._statistics.incomplete import record_moments
from rarerain._statistics.moments.gev import fit_gevs, gev_quantiles
from rarerain._statistics.moments.region import fading_means
from rarerain._statistics.moments.sample import row_moments
from rarerain._statistics.records import Places, Records
from rarerain._status import Status

WIDE_REGION_KM = 500
LOCAL_STATION_YEARS = 700
"""About a dozen gauges: enough for the 2-year value, where a method has no region of its own size."""


class GevMethod(GrowthMethod):
    """A method whose growth curve is a GEV, with the parameters location, scale and shape k.

    At the Gumbel variate y the curve is `location + scale * (1 - exp(-k y)) / k`. It is scaled so that its first
    LH-moment is 1, and that moment is what is kriged. A subclass calls `pool` in `__init__`, and ends `fit` with
    `finish`. `eta` is the order of the LH-moments, and 0 gives L-moments.
    """

    parameter_count = 3
    eta = 0
    moments: Floats
    ratios: Floats

    def pool(self, records: Records, min_years: int) -> None:
        """Keep the gauges with `min_years` of maxima that vary, and set `records`, `moments` and `ratios`.

        Each gauge has a row of l1 to l4 in mm, and a row of LH-CV (l2 / l1), skewness (l3 / l2) and kurtosis (l4 / l2).
        """
        long = records.usable(max(min_years, self.eta + 4))
        moments = record_moments(long, self.eta)
        varied = moments[:, 1] > 0
        self.records, self.moments = long if varied.all() else long.of_gauges(varied), moments[varied]
        self.ratios = self.moments[:, 1:] / self.moments[:, [0, 1, 1]]

    def gauge_index_mm(self, records: Records) -> Floats:
        """Return each gauge's first LH-moment in mm, which is its mean maximum if eta is 0."""
        l1 = row_moments(records.ranked_mm, records.lengths, self.eta)[:, 0]
        return np.where(records.lengths > self.eta, l1, records.median_mm)  # A resample can leave a record that short.

    def curves_from(self, cv: Floats, skew: Floats) -> Floats:
        """Return the location, scale and shape of each GEV with these LH-moment ratios and a first moment of 1."""
        return fit_gevs(np.ones(len(cv)), cv.copy(), skew.copy(), np.full(len(cv), self.eta))

    def independent_reach(self, fits: Fits) -> Floats:
        """The Gumbel variate of the independent years in each region, by the Dales and Reed model of dependence."""
        # Points in a circle are 0.905 of its radius apart on average.
        gauges, areas_km2 = np.maximum(fits["gauges"], 1.0), 2.5 * (0.905 * fits["radius_km"]) ** 2
        log_days = math.log(self.records.duration_hours / 24)
        effective = np.exp([log_ne(count, area, log_days) for count, area in zip(gauges, areas_km2, strict=True)])
        return variate_of(np.maximum(fits["station_years"] * effective / gauges, 2))

    def finish(
        self,
        fits: Fits,
        curves: Floats,
        places: Places,
        station_years: int,
        most_km: float,
        steady: Floats | float = 0.0,
    ) -> Fits:
        """Put the curves into fits whose other fields, and any failures, are already there.

        The curve's own 2-year value jumps whenever a gauge joins the region, and the index must not. So that value is
        taken from a region of so many station-years, or that radius, whose gauges fade away at its edge.
        `steady` is the share that the curve's own value keeps, where that is known not to jump.
        """
        records = self.records
        ratios, edges_km = fading_means(
            records.locations, records.lengths, self.ratios, places.vectors, station_years, most_km
        )
        two_year = gev_quantiles(self.curves_from(ratios[:, 0], ratios[:, 1]), MEDIAN_VARIATE)
        own_two_year = gev_quantiles(curves, MEDIAN_VARIATE)
        fits["parameters"] = curves
        faded = (1 - steady) * (two_year - own_two_year)
        fits["index_mm"] = own_two_year + np.where((two_year > 0) & (own_two_year > 0), faded, 0.0)
        fits["search_km"] = np.maximum(fits["search_km"], edges_km)
        fits["status"] = np.select(
            [fits["status"] != Status.OK, ~(fits["index_mm"] > 0), fits["radius_km"] > WIDE_REGION_KM],
            [fits["status"], Status.NO_FIT, Status.WIDE_REGION],
            Status.OK,
        )
        return fits

    @staticmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        """Return the GEV's quantile at each Gumbel variate, over its median."""
        return gev_quantiles(parameters, variates) / gev_quantiles(parameters, MEDIAN_VARIATE)
