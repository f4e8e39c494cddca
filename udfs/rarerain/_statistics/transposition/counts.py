"""A model's expected counts of point exceedances, set beside those that gauges saw."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from rarerain._statistics.arrays import Floats
from rarerain._statistics.records import Records
from rarerain._status import Status

LEVEL = 0.99
# A model within this factor passes however many years there are. It is about 6% in depth.
_CLOSE_ENOUGH = 1.5


class Count(NamedTuple):
    """The number of gauge-years whose maximum reached a depth, as the model expects it and as it was seen."""

    depth_mm: float
    gauge_years: int
    expected: float
    seen: int
    lower: float
    upper: float
    """The limits on the expected count that `seen` allows."""

    @property
    def status(self) -> Status:
        """Whether the model passes. It fails if it is outside the limits and also out by a factor of 1.5."""
        if self.expected < min(self.lower, self.seen / _CLOSE_ENOUGH):
            return Status.MODEL_TOO_LOW
        return Status.MODEL_TOO_HIGH if self.expected > max(self.upper, self.seen * _CLOSE_ENOUGH) else Status.OK


def counts(records: Records, depths_mm: Floats, chances: Floats) -> Iterator[Count]:
    """Yield the expected and the seen count at each ascending depth in mm, with 99% limits.

    `chances` holds the model's mean annual chance of each depth at the gauges.

    One storm wets many gauges, so counts vary more from year to year than Poisson's would. The limits are Garwood's,
    for a count that comes in clusters of that ratio of variance to mean. A few counts understate the ratio, so it is
    never taken as less than at the first depth.
    """
    maxima_mm = records.depths_mm if records.dry is None else np.where(records.dry, 0, records.depths_mm)
    watching, cluster = np.count_nonzero(~np.isnan(maxima_mm), axis=0), 1.0
    for at, (depth_mm, chance) in enumerate(zip(depths_mm, chances, strict=True)):
        yearly = np.count_nonzero(maxima_mm >= depth_mm, axis=0)
        seen, gauge_years = int(yearly.sum()), int(watching.sum())
        own = max(np.sum((yearly - seen * watching / gauge_years) ** 2) / max(seen, 1), cluster)
        cluster = cluster if at else own
        # However they cluster, the chance of any at all is no more than their expected number.
        lower = max(own * gammaincinv(seen / own, (1 - LEVEL) / 2), (1 - LEVEL) / 2) if seen else 0.0
        upper = own * gammaincinv(seen / own + 1, (1 + LEVEL) / 2)
        yield Count(depth_mm, gauge_years, chance * gauge_years, seen, lower, upper)
