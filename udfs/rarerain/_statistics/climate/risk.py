"""The chance that a depth is passed at least once in a design life."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from rarerain._statistics.arrays import Floats


@dataclass(frozen=True)
class LifeRisk:
    """Each year's curve of annual maxima, as a fine table that rises. One row may stand for all the years."""

    variates: Floats
    depths_mm: Floats
    years: int

    def variates_of(self, depth_mm: float) -> Floats:
        """Give the Gumbel variate of a depth in each row.

        It is NaN above the table. A depth below the table is passed every year.
        """
        return np.array([np.interp(depth_mm, own, self.variates, left=-30, right=np.nan) for own in self.depths_mm])

    def chance(self, depth_mm: float) -> float:
        """Give the chance that a depth is passed at least once in the life.

        It is 1 less the product of each year's chance of staying under it, which is exp(-exp(-y)) at its variate y.
        """
        return float(-np.expm1(-self.years * np.exp(-self.variates_of(depth_mm)).mean()))

    def depth_for(self, chance: float) -> float:
        """Give the depth in mm that is passed with that chance in the life, or NaN if it lies outside the table."""
        low, high = self.depths_mm[:, 0].max(), self.depths_mm[:, -1].min()
        if not self.chance(high) < chance < self.chance(low):
            return np.nan
        return float(brentq(lambda depth_mm: self.chance(depth_mm) - chance, low, high, xtol=1e-10))
