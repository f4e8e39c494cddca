"""The chance of a depth from every placing of real storms (Wilson and Foufoula-Georgiou 1990, equations 7, 32 and 33).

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
        """Give the rate near the catchment over that of the whole region, with so many copies of each storm."""
        return float(copies @ self.near) / (float(copies @ self.everywhere) or 1)


class Placed:
    """The annual chance of each depth over a catchment, from the placings of real storms."""

    def __init__(self, placings: Placings, storm_count: int, kernel: Kernel | None) -> None:
        """Rank the placings from the wettest down, and add up their yearly rates."""
        self.order = np.argsort(-placings.depths_mm, kind="stable")
        storms, depths_mm, rates = placings
        self._placings, self._kernel = Placings(storms[self.order], depths_mm[self.order], rates[self.order]), kernel
        self._each_once, self._ascending_mm = np.ones(storm_count), self._placings.depths_mm[::-1].copy()
        self._rates = self._cumulative_rates(self._each_once)

    def exceedance(self, depth_mm: float) -> float:
        """Give the annual chance 1 - exp(-r), where r is the rate of the placings that reach the depth (equation 7)."""
        count = self.reaching(depth_mm)
        return -math.expm1(-self._rates[count - 1]) if count else 0.0

    def depth(self, probability: float) -> float:
        """Give the greatest depth in mm that has at least that annual chance.

        It is NaN if the chance is rarer than any placing, or commoner than all of them together.
        """
        return float(self._depths(self._rates, np.array([probability]))[0])

    def resampled_depths(self, probabilities: Floats, resamples: int, seed: int) -> Floats:
        """Give the depths in mm of some annual chances, with a row for each resample of the storms.

        Each resample has a Poisson number of copies of each storm, so that their rate is in doubt too.
        """
        copies = np.random.default_rng(seed).poisson(size=(resamples, len(self._each_once)))
        return np.array([self._depths(self._cumulative_rates(own), probabilities, True) for own in copies])

    def reaching(self, depth_mm: float) -> int:
        """Count the placings that reach a depth. They are the first of `order`."""
        return len(self.order) - int(np.searchsorted(self._ascending_mm, depth_mm))

    def shares(self, depth_mm: float) -> Floats:
        """Give each storm's share of the rate at which a depth is reached."""
        storms, _, rates = (column[: self.reaching(depth_mm)] for column in self._placings)
        return np.bincount(storms.astype(np.int64), rates, len(self._each_once)) / (rates.sum() or 1)

    def _cumulative_rates(self, copies: Floats) -> Floats:
        """Give the yearly rate of each placing and all wetter ones, with so many copies of each storm."""
        factor = self._kernel.factor(copies) if self._kernel else 1
        return factor * np.cumsum(self._placings.rates * copies[self._placings.storms])

    def _depths(self, rates: Floats, probabilities: Floats, up_to_the_greatest: bool = False) -> Floats:
        """Give the depth in mm at which the cumulative rates first reach -ln(1 - p), for each probability p."""
        wanted = -np.log1p(-probabilities)
        at = np.searchsorted(rates, wanted * (1 - 1e-12))
        is_known = (at < len(rates)) & (up_to_the_greatest | (wanted >= rates[:1].sum() * (1 - 1e-12)))
        return np.where(is_known, self._placings.depths_mm[np.minimum(at, len(rates) - 1)], np.nan)
