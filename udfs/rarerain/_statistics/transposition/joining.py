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
        """Choose the span of the join from where each curve can be trusted. The rule is our own.

        It spans their overlap, but starts no earlier than 100 years, since gauges know commoner storms best.

        Where the overlap is short, or there is none, the gauges' curve is extrapolated to make one.
        """
        start = max(storms_from_years, _EARLIEST_YEARS)
        return cls(start, max(min(gauges_to_years, _LATEST_YEARS), _SHORTEST_SPAN * start))

    def weights(self, years: Floats) -> Floats:
        """Give the weight of the storms' curve at some return periods. It rises evenly on the Gumbel scale."""
        return np.interp(variate_of(years), variate_of(list(self)), [0, 1])


def blended_mm(gauges_mm: Floats, storms_mm: Floats, weights: Floats) -> Floats:
    """Give the geometric mean gauges^(1 - w) storms^w, for weights w. A curve with no weight may lack a depth."""
    return np.where(weights < 1, gauges_mm, 1) ** (1 - weights) * np.where(weights > 0, storms_mm, 1) ** weights


def joined_mm(gauges_mm: Floats, storms_mm: Floats, weights: Floats) -> Floats:
    """Give the blend at ascending return periods, held level wherever it would fall."""
    blended = blended_mm(gauges_mm, storms_mm, weights)
    return np.fmax.accumulate(blended) + 0 * blended
