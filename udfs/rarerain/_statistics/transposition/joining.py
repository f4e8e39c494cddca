"""One curve from the gauges' and the transposed storms'."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import variate_of

DISAGREEMENT = 0.15
_EARLIEST_YEARS, _LATEST_YEARS, _SHORTEST_SPAN = 100, 2000, 10


class Join(NamedTuple):
    """The return periods between which the curve passes from the gauges to the storms."""

    from_years: float
    to_years: float

    @classmethod
    def between(cls, storms_from_years: float, gauges_to_years: float) -> "Join":
        """It spans the overlap, but for storms that come often enough for gauges to know them best.

        Where the overlap is short, or there is none, the gauges' curve is extrapolated to make one.
        """
        start = max(storms_from_years, _EARLIEST_YEARS)
        return cls(start, max(min(gauges_to_years, _LATEST_YEARS), _SHORTEST_SPAN * start))

    def weights(self, years: Floats) -> Floats:
        """Of the storms' curve. They rise evenly on the Gumbel scale."""
        return np.interp(variate_of(years), variate_of(list(self)), [0, 1])


def blended_mm(gauges_mm: Floats, storms_mm: Floats, weights: Floats) -> Floats:
    """A geometric mean with those weights of the storms. A curve with no weight may lack a depth."""
    return np.where(weights < 1, gauges_mm, 1) ** (1 - weights) * np.where(weights > 0, storms_mm, 1) ** weights


def joined_mm(gauges_mm: Floats, storms_mm: Floats, weights: Floats) -> Floats:
    """The blend at ascending return periods. Where it would fall it stays level."""
    blended = blended_mm(gauges_mm, storms_mm, weights)
    return np.fmax.accumulate(blended) + 0 * blended
