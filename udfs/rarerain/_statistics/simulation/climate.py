"""A simulated landscape and its true depth-duration-frequency relation."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import MEDIAN_VARIATE

_WAVES = 300
_DURATION_EXPONENT = 0.35


def draw_waves(random: np.random.Generator, range_km: float) -> Floats:
    """Draw the frequencies, in radians a km, of waves whose sum is correlated as exp(-distance / range_km)."""
    return random.normal(size=(2, _WAVES)) / np.abs(random.normal(size=_WAVES)) / range_km


def wave_basis(points_km: Floats, waves: Floats) -> Floats:
    """Give each wave's cosine and sine at each point. Times standard normal amplitudes, they make a normal field."""
    phases = points_km @ waves
    return np.hstack([np.cos(phases), np.sin(phases)]) / np.sqrt(_WAVES)


@dataclass(frozen=True)
class Climate:
    """A simulated climate, in which depth is an index times a GEV growth curve. The model is our own.

    The index follows the terrain and the duration.
    """

    scale: float
    shape: float
    variation: float
    """The growth curve's scale goes as mean annual rainfall to the power of minus this."""
    waves: Floats
    amplitudes: Floats

    @classmethod
    def draw(cls, random: np.random.Generator, scale: float, shape: float, variation: float) -> Self:
        """Draw a landscape from three random fields, whose ranges are 60, 150 and 300 km."""
        waves = np.array([draw_waves(random, range_km) for range_km in (60, 150, 300)])
        return cls(scale, shape, variation, waves, random.normal(size=(len(waves), 2 * _WAVES)))

    def elevation_m(self, points_km: Floats) -> Floats:
        """Give the simulated elevation, which is log-normal with a median of 300 m."""
        return 300 * np.exp(0.5 * self._field(0, points_km))

    def mean_annual_mm(self, points_km: Floats) -> Floats:
        """Give the simulated mean annual rainfall, which is about 900 mm and rises with the wetness."""
        return 900 * np.exp(1.5 * self._wetness(points_km) + 0.25 * self._field(2, points_km))

    def index_mm(self, points_km: Floats, duration_hours: Floats | float) -> Floats:
        """Give the true median annual maximum, 55 exp(wetness) (D / 24)^0.35 mm for a duration of D hours."""
        return 55 * np.exp(self._wetness(points_km)) * (duration_hours / 24) ** _DURATION_EXPONENT

    def growth_factor(self, points_km: Floats, variates: Floats) -> Floats:
        """Give the true depth over the index at Gumbel variates y, whose last axis runs over the points.

        It is 1 + scale (exp(-k y2) - exp(-k y)) / k, where k is the shape and y2 is the variate of 2 years.
        """
        scale = self.scale * (self.mean_annual_mm(points_km) / 900) ** -self.variation if self.variation else self.scale
        k = self.shape or 1e-30
        return np.maximum(1 + scale * (np.expm1(-k * MEDIAN_VARIATE) - np.expm1(-k * variates)) / k, 0.0)

    def _wetness(self, points_km: Floats) -> Floats:
        """Give the log of the index over its usual value, which rises by 0.04 for each 100 m of elevation."""
        return 0.0004 * (self.elevation_m(points_km) - 300) + 0.1 * self._field(1, points_km)

    def _field(self, which: int, points_km: Floats) -> Floats:
        """Give one of the three standard normal fields at the points."""
        return wave_basis(points_km, self.waves[which]) @ self.amplitudes[which]
