"""The storm model, its fit to a catalogue, and the equations and parameters of Wilson and Foufoula-Georgiou (1990)."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.areal.storm_centred import FORMS, fit_form
from rarerain._statistics.arrays import Flags, Floats, Ints
from rarerain._statistics.transposition.centres import (
    KM_PER_MILE,
    Centres,
    Grid,
    KernelDensity,
    NormalByHalfNormal,
    Uniform,
    Watched,
)
from rarerain._statistics.transposition.watching import Ground

FEWEST_STORMS = 10
FARTHEST_KM = 10_000
HEAVIEST_TAIL = -0.4
_FEWEST_OUTLINES = 5
# An n outside these comes from areas or depths too close to show a shape, and would swamp those of all other storms.
_LEAST_N, _MOST_N = 0.05, 1.5
_MM_PER_INCH = 25.4


class Spread(NamedTuple):
    """The joint normal distribution of ln k and n, where the mean depth over A km2 is d0 exp(-k A^n)."""

    mean_log_k: float
    sd_log_k: float
    mean_n: float
    sd_n: float
    correlation: float

    @classmethod
    def of(cls, means: Floats, covariances: Floats) -> Self:
        """Build the distribution from the means and the covariance matrix of ln k and n."""
        sds = np.sqrt(np.diag(covariances))
        return cls(means[0], sds[0], means[1], sds[1], np.clip(covariances[0, 1] / (sds.prod() or 1), -1, 1))


class Ellipses(NamedTuple):
    """The shapes of storms. The ratio of the axes is log-normal, with the median `elongation`.

    The bearing of the long axis is normal, in degrees clockwise from north. NaN means that any bearing is as likely.
    """

    elongation: float = 2.0
    elongation_spread: float = 0.0
    orientation_degrees: float = math.nan
    orientation_spread: float = 0.0


@dataclass(frozen=True)
class StormModel:
    """How often storms come, how deep and wide they are, and where they fall (Wilson and Foufoula-Georgiou 1990)."""

    duration_hours: float
    rate_per_year: float
    threshold_mm: float
    mean_excess_mm: float
    spread: Spread
    ellipses: Ellipses
    centres: Centres
    lesser_centres: Centres | None = None
    """Of storms whose centre depth is under `cutoff_mm` (equation 21)."""
    cutoff_mm: float = 0.0
    tail_shape: float = 0.0
    """Of a generalised Pareto distribution, with Hosking's sign: negative is heavy, and 0 is exponential."""
    edge_mm: float = 0.0
    reach_km: float = FARTHEST_KM
    """No storm rains farther than this from its centre."""

    def survival(self, centre_mm: Floats) -> Floats:
        """Give the chance that a storm's centre is at least so deep.

        The excess over the threshold is exponential (equation 25), or else generalised Pareto with the same mean.
        """
        excess = np.maximum(centre_mm - self.threshold_mm, 0) / self.mean_excess_mm
        if not (shape := self.tail_shape):
            return np.exp(-excess)
        return np.exp(np.log1p(-shape * excess / (1 + shape)) / shape)

    def centre_mm(self, survival: Floats) -> Floats:
        """Give the centre depth that a storm reaches with some chance, which is the inverse of `survival`."""
        shape, logs = self.tail_shape, np.log(survival)
        return self.threshold_mm + self.mean_excess_mm * (
            -np.expm1(shape * logs) * (1 + shape) / shape if shape else -logs
        )


class Storms(NamedTuple):
    """A catalogue, with one element for each storm and NaN for what is not known. k is for areas in km2."""

    latitude: Floats
    longitude: Floats
    centre_mm: Floats
    k: Floats
    n: Floats
    elongation: Floats
    orientation_degrees: Floats

    def where(self, chosen: Flags | Ints) -> "Storms":
        """Give the chosen storms alone."""
        return Storms(*(column[chosen] for column in self))


@dataclass(frozen=True)
class Recipe:
    """All that a fit needs but the storms."""

    years: float
    duration_hours: float
    threshold_mm: float | None
    centres: str
    region: Outline | None
    cutoff_mm: float | None
    tail: str = "exponential"
    edge_mm: float = 0.0
    ground: Ground | None = None
    """That which gauges watched, within the region, if the catalogue was built from them."""
    reach_km: float = FARTHEST_KM

    def eligible(self, storms: Storms) -> Flags:
        """Mark the storms that are centred in the region and that reach the threshold."""
        inside = Uniform(self.region).density(storms.latitude, storms.longitude) > 0 if self.region else True
        return inside & (storms.centre_mm >= (self.threshold_mm or 0))

    def fit(self, storms: Storms) -> StormModel | None:
        """Fit a storm model by moments, or give None if the storms are too few or all alike.

        With no threshold given, it is the least depth less the mean excess over that depth divided by n - 1, which is
        unbiased for n exponential depths.
        """
        shaped, depths = storms.where(~np.isnan(storms.k)), storms.centre_mm
        greater = storms.where(depths >= (self.cutoff_mm or 0))
        is_unwatched = self.ground and not len(self.ground.latitude)
        if min(len(shaped.k), len(greater.k)) < FEWEST_STORMS or not np.ptp(depths) or is_unwatched:
            return None
        threshold = self.threshold_mm or depths.min() - (depths.mean() - depths.min()) / (len(depths) - 1)
        pairs, uniform = np.array([np.log(shaped.k), shaped.n]), Uniform(self.region) if self.region else None
        centres: Centres
        if self.ground and self.centres in ("uniform", "kernel"):
            centres = Watched(storms.latitude, storms.longitude, self.ground, self.region, self.centres == "uniform")
        elif self.centres == "uniform" and uniform:
            centres = uniform
        elif self.centres in (
            "kernel",
            "uniform",
        ):  # Uniform with no region, if a loaded catalogue replaced a built one.
            centres = KernelDensity(storms.latitude, storms.longitude, self.region)
        else:
            centres = NormalByHalfNormal.fit(greater.latitude, greater.longitude)
        return StormModel(
            self.duration_hours,
            len(depths) / self.years,
            threshold,
            depths.mean() - threshold,
            Spread.of(pairs.mean(axis=1), np.cov(pairs)),
            _ellipses(storms),
            centres,
            uniform if self.centres == "mixed" else None,
            self.cutoff_mm or 0,
            _tail_shape(depths - threshold) if self.tail == "pareto" else 0.0,
            self.edge_mm,
            self.reach_km,
        )


def fit_storm(areas_km2: Floats, depths_mm: Floats) -> tuple[float, float, float]:
    """Fit the centre depth d0 in mm, k and n of equation 8, d = d0 exp(-k A^n), to ascending areas in km2.

    An area of 0 is the centre, which is otherwise fitted too. k and n are NaN if the depths show no shape.

    ln(-ln(d / d0)) is a line in ln A. Its weights are those that make errors in depth count alike.
    """
    has_centre = areas_km2[0] == 0 or len(areas_km2) < 3 or not np.ptp(depths_mm)
    centre = depths_mm[0] if has_centre else fit_form(FORMS["horton"], areas_km2, depths_mm)[0]
    # A few wide areas can fit any centre at all, so it is never put far above the greatest depth seen.
    centre = min(max(centre, depths_mm[0]), 1.5 * depths_mm[0])
    used = (areas_km2 > 0) & (depths_mm < centre) & (depths_mm > 0)
    decay = -np.log(depths_mm[used] / centre)
    if used.sum() < 2 or not np.ptp(decay):
        return centre, math.nan, math.nan
    n, log_k = np.polyfit(np.log(areas_km2[used]), np.log(decay), 1, w=depths_mm[used] * decay)
    return (centre, math.exp(log_k), n) if _LEAST_N <= n <= _MOST_N else (centre, math.nan, math.nan)


def midwest_1990() -> StormModel:
    """Give the model that Wilson and Foufoula-Georgiou (1990) print for the Midwest, turned into mm and km.

    They work in inches and miles. In km2, ln k is less by n times the log of the km2 in a square mile.
    """
    sds, correlation = np.array([1.335, 0.147]), np.array([[1, -0.917], [-0.917, 1]])
    to_km = np.array([[1, -2 * math.log(KM_PER_MILE)], [0, 1]])
    spread = Spread.of(to_km @ [-5.437, 0.597], to_km @ (correlation * np.outer(sds, sds)) @ to_km.T)
    centres = NormalByHalfNormal(Grid(35, -105), *(KM_PER_MILE * miles for miles in (589, 150, 161, 297)))
    return StormModel(24, 1.07, 8 * _MM_PER_INCH, 2.38 * _MM_PER_INCH, spread, Ellipses(), centres)


def _tail_shape(excesses_mm: Floats) -> float:
    """Give the generalised Pareto shape l1 / l2 - 2 of the excesses, held between -0.4 and 0.

    A tail with an upper end is never taken on the word of a few storms.
    """
    ranks = np.linspace(-1, 1, len(excesses_mm))
    return float(np.clip(excesses_mm.mean() / (ranks * np.sort(excesses_mm)).mean() - 2, HEAVIEST_TAIL, 0))


def _ellipses(storms: Storms) -> Ellipses:
    """Fit the elongations and the bearings, each where at least five storms have them."""
    found, logs = Ellipses(), np.log(storms.elongation[~np.isnan(storms.elongation)])
    if len(logs) >= _FEWEST_OUTLINES:
        found = found._replace(elongation=math.exp(logs.mean()), elongation_spread=logs.std(ddof=1))
    bearings = np.radians(storms.orientation_degrees[~np.isnan(storms.orientation_degrees)])
    if len(bearings) >= _FEWEST_OUTLINES:  # An axis has no head, so its angle is doubled to be averaged.
        mean = np.exp(2j * bearings).mean()
        spread = math.sqrt(max(-2 * math.log(abs(mean) + 1e-12), 0))
        found = found._replace(
            orientation_degrees=np.degrees(np.angle(mean)) / 2 % 180, orientation_spread=math.degrees(spread) / 2
        )
    return found
