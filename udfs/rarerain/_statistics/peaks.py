"""Peaks over a threshold, with an exponential distribution (Witter 1984, equations 2.2 to 2.8, 3.32 and 3.40)."""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import chdtr

from rarerain._statistics.arrays import Floats, Ints

FEWEST_PEAKS = 5
PEAKS_PER_YEAR = 2
DRY_HOURS = 24


class Exponential(NamedTuple):
    location: float | Floats
    scale: float | Floats
    peaks: float | Floats
    years: float | Floats

    @classmethod
    def fit(cls, largest: Floats, years: float) -> Self:
        """Maximum likelihood, corrected for bias."""
        count, lowest = len(largest), largest.min()
        scale = count / (count - 1) * (largest.mean() - lowest)
        return cls(lowest - scale / count, scale, count, years)

    def quantiles(self, return_periods: Floats) -> tuple[Floats, Floats]:
        """Depths and their standard errors, for return periods on the annual-maximum scale."""
        rarity = np.log(self.peaks / self.years / -np.log1p(-1 / return_periods))
        depths = self.location + self.scale * rarity
        errors = self.scale * np.sqrt(((1 - rarity) ** 2 / (self.peaks - 1) + rarity**2) / self.peaks)
        return np.where(depths > 0, depths, np.nan), np.where(depths > 0, errors, np.nan)


def storm_starts(hours: Floats, depths: Floats, dry_hours: float, wet_mm: float) -> Ints:
    """The rows at which rain begins after a dry spell, and the first row. Missing readings count as dry."""
    wet = np.flatnonzero(depths >= wet_mm)
    return np.append(0, wet[1:][np.diff(hours[wet]) > dry_hours])


def exponential_test(largest: Floats) -> tuple[float, float]:
    """The statistic of equation 2.8, and its two-sided p-value. It is small where the tail is too heavy.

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
    """The standard error of a ratio (equation 3.42)."""
    a, b = top_error / top, bottom_error / bottom
    return top / bottom * np.sqrt(np.maximum(a**2 + b**2 - 2 * correlation * a * b, 0))
