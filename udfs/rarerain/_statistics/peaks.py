"""Peaks over a threshold, with an exponential distribution (Witter 1984, equations 2.2 to 2.8, 3.32 and 3.40)."""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import chdtr

from rarerain._statistics.arrays import Floats, Ints

FEWEST_PEAKS = 5
PEAKS_PER_YEAR = 2
DRY_HOURS = 24


class Exponential(NamedTuple):
    """The exponential distribution of so many peaks in so many years (Witter 1984, equation 2.1), in mm."""

    location: float | Floats
    scale: float | Floats
    peaks: float | Floats
    years: float | Floats

    @classmethod
    def fit(cls, largest: Floats, years: float) -> Self:
        """Fit the peaks by maximum likelihood, corrected for bias (Witter 1984, equations 2.2 and 2.3)."""
        count, lowest = len(largest), largest.min()
        scale = count / (count - 1) * (largest.mean() - lowest)
        return cls(lowest - scale / count, scale, count, years)

    def quantiles(self, return_periods: Floats) -> tuple[Floats, Floats]:
        """Give depths and their standard errors in mm (Witter 1984, equations 3.32 and 3.40).

        Return periods are in years on the annual-maximum scale. T is -1 / ln(1 - 1 / T) on the thesis's scale. A depth
        that is not above zero is NaN.
        """
        rarity = np.log(self.peaks / self.years / -np.log1p(-1 / return_periods))
        depths = self.location + self.scale * rarity
        errors = self.scale * np.sqrt(((1 - rarity) ** 2 / (self.peaks - 1) + rarity**2) / self.peaks)
        return np.where(depths > 0, depths, np.nan), np.where(depths > 0, errors, np.nan)


def storm_starts(hours: Floats, depths: Floats, dry_hours: float, wet_mm: float) -> Ints:
    """Give the first row, and the rows at which rain begins more than `dry_hours` after the last rain.

    A reading is rain if it is at least `wet_mm`. Missing readings count as dry.
    """
    wet = np.flatnonzero(depths >= wet_mm)
    return np.append(0, wet[1:][np.diff(hours[wet]) > dry_hours])


def exponential_test(largest: Floats) -> tuple[float, float]:
    """Test that peaks are exponential, giving the statistic and a two-sided p-value (Witter 1984, 2.5 to 2.8).

    The statistic is small where the tail is too heavy.

    Gaps between ordered peaks, each times the number above it, are independent and alike under the null.
    """
    count = len(largest)
    totals = np.cumsum(np.diff(np.sort(largest))[::-1] * np.arange(1, count))
    # Peaks tied with the highest would give an infinite statistic, so they are spread over half the first gap.
    tied = np.count_nonzero(totals == 0)
    totals[:tied] = totals[tied] / 2 * np.arange(1, tied + 1) / (tied + 1)
    statistic = -2 * np.log(totals[:-1] / totals[-1]).sum()
    below = chdtr(2 * (count - 2), statistic)
    return statistic, 2 * min(below, 1 - below)


def ratio_error(top: Floats, top_error: Floats, bottom: Floats, bottom_error: Floats, correlation: Floats) -> Floats:
    """Give the standard error of a ratio of two correlated estimates (Witter 1984, equation 3.42).

    With a and b their relative errors and r their correlation, it is the ratio times sqrt(a^2 + b^2 - 2 r a b).
    """
    a, b = top_error / top, bottom_error / bottom
    return top / bottom * np.sqrt(np.maximum(a**2 + b**2 - 2 * correlation * a * b, 0))
