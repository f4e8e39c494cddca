"""The chance of a depth from real storms, summed over every placing (equations 7, 32 and 33).

A placing counts by the area that it stands for, over the area and years that were watched. That is the rate at which it
comes to any one spot, so storms that only graze the region count for just the part that lay inside it.
"""

import math
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints


class Placings(NamedTuple):
    """One element for each storm and placing."""

    storms: Ints
    depths_mm: Floats
    rates: Floats
    """A year, if storms fall evenly."""


class Kernel(NamedTuple):
    """For each storm, the rate at which it brings the threshold: near the catchment, and over the whole region."""

    near: Floats
    everywhere: Floats

    def factor(self, copies: Floats) -> float:
        return float(copies @ self.near) / (float(copies @ self.everywhere) or 1)


class Placed:
    def __init__(self, placings: Placings, storm_count: int, kernel: Kernel | None) -> None:
        self.order = np.argsort(-placings.depths_mm, kind="stable")
        storms, depths_mm, rates = placings
        self._placings, self._kernel = Placings(storms[self.order], depths_mm[self.order], rates[self.order]), kernel
        self._each_once, self._ascending_mm = np.ones(storm_count), self._placings.depths_mm[::-1].copy()
        self._rates = self._cumulative_rates(self._each_once)

    def exceedance(self, depth_mm: float) -> float:
        """The annual probability."""
        count = self.reaching(depth_mm)
        return -math.expm1(-self._rates[count - 1]) if count else 0.0

    def depth(self, probability: float) -> float:
        """The greatest depth with at least that chance. NaN if it is rarer than any placing, or commoner than all."""
        return float(self._depths(self._rates, np.array([probability]))[0])

    def resampled_depths(self, probabilities: Floats, resamples: int, seed: int) -> Floats:
        """Each resample has a Poisson number of copies of each storm, so that their rate is in doubt too."""
        copies = np.random.default_rng(seed).poisson(size=(resamples, len(self._each_once)))
        return np.array([self._depths(self._cumulative_rates(own), probabilities, True) for own in copies])

    def reaching(self, depth_mm: float) -> int:
        """How many placings do. They are the first of `order`."""
        return len(self.order) - int(np.searchsorted(self._ascending_mm, depth_mm))

    def shares(self, depth_mm: float) -> Floats:
        """Of each storm in the exceedances of a depth."""
        storms, _, rates = (column[: self.reaching(depth_mm)] for column in self._placings)
        return np.bincount(storms.astype(np.int64), rates, len(self._each_once)) / (rates.sum() or 1)

    def _cumulative_rates(self, copies: Floats) -> Floats:
        factor = self._kernel.factor(copies) if self._kernel else 1
        return factor * np.cumsum(self._placings.rates * copies[self._placings.storms])

    def _depths(self, rates: Floats, probabilities: Floats, up_to_the_greatest: bool = False) -> Floats:
        wanted = -np.log1p(-probabilities)
        at = np.searchsorted(rates, wanted * (1 - 1e-12))
        is_known = (at < len(rates)) & (up_to_the_greatest | (wanted >= rates[:1].sum() * (1 - 1e-12)))
        return np.where(is_known, self._placings.depths_mm[np.minimum(at, len(rates) - 1)], np.nan)
