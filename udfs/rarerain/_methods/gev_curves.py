"""What the methods whose growth curve is a GEV have in common."""

import numpy as np

from rarerain._methods.interface import Fits, Method
from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import MEDIAN_VARIATE
from rarerain._statistics.incomplete import record_moments
from rarerain._statistics.moments.gev import fit_gevs, gev_quantiles
from rarerain._statistics.moments.sample import row_moments
from rarerain._statistics.records import Records
from rarerain._status import Status

WIDE_REGION_KM = 500


class GevMethod(Method):
    """The curve is scaled so that its first LH-moment is 1, and that moment is what is kriged."""

    parameter_count = 3
    eta = 0
    moments: Floats
    ratios: Floats

    def pool(self, records: Records, min_years: int) -> None:
        """Keep the gauges that have LH-moment ratios."""
        long = records.usable(max(min_years, self.eta + 4))
        moments = record_moments(long, self.eta)
        varied = moments[:, 1] > 0
        self.records, self.moments = long if varied.all() else long.of_gauges(varied), moments[varied]
        self.ratios = self.moments[:, 1:] / self.moments[:, [0, 1, 1]]

    def gauge_index_mm(self, records: Records) -> Floats:
        l1 = row_moments(records.ranked_mm, records.lengths, self.eta)[:, 0]
        return np.where(records.lengths > self.eta, l1, records.median_mm)  # A resample can leave a record that short.

    def curves_from(self, cv: Floats, skew: Floats) -> Floats:
        return fit_gevs(np.ones(len(cv)), cv.copy(), skew.copy(), np.full(len(cv), self.eta))

    @staticmethod
    def finish(fits: Fits, curves: Floats) -> Fits:
        """Put the curves into fits whose other fields, and any failures, are already there."""
        fits["parameters"], fits["index_mm"] = curves, gev_quantiles(curves, MEDIAN_VARIATE)
        fits["status"] = np.select(
            [fits["status"] != Status.OK, ~(fits["index_mm"] > 0), fits["radius_km"] > WIDE_REGION_KM],
            [fits["status"], Status.NO_FIT, Status.WIDE_REGION],
            Status.OK,
        )
        return fits

    @staticmethod
    def growth_factors(parameters: Floats, variates: Floats) -> Floats:
        return gev_quantiles(parameters, variates) / gev_quantiles(parameters, MEDIAN_VARIATE)
