"""Hosking and Wallis's tests of a region, and a test of the GEV at each eta. Simulated gauges are independent.

`ratios` has a row for each gauge, of L-CV, L-skewness and L-kurtosis.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.moments.distributions import DISTRIBUTIONS
from rarerain._statistics.moments.gev import fit_gevs, gev_lh_kurtosis, gev_quantiles
from rarerain._statistics.moments.kappa import Kappa
from rarerain._statistics.moments.sample import row_moments


class RegionTests(NamedTuple):
    """The heterogeneity measures and goodness-of-fit measures of Hosking and Wallis (1997), which have no unit."""

    heterogeneity: Floats
    """H1 to H3."""
    goodness: dict[str, float]
    """Z, by distribution."""


class EtaTest(NamedTuple):
    """A region's LH-kurtosis, that of its GEV, their difference in standard deviations, and its two-sided p-value."""

    kurtosis: float
    expected: float
    z: float
    p_value: float


def discordancy(ratios: Floats, of: Floats) -> Floats:
    """Give the discordancy D of each row of `of` among the N gauges (Hosking and Wallis 1997).

    D = N u' A^-1 u / 3, where u is the row less the gauges' mean, and A is their matrix of sums of squares and
    products. It is NaN unless there are five or more gauges that span three dimensions.
    """
    centred = ratios - ratios.mean(axis=0) if len(ratios) else ratios
    if len(ratios) < 5 or np.linalg.matrix_rank(centred, tol=1e-10) < 3:
        return np.full(len(of), np.nan)
    offsets = of - ratios.mean(axis=0)
    return len(ratios) / 3 * (offsets * np.linalg.solve(centred.T @ centred, offsets.T).T).sum(axis=1)


def region_tests(lengths: Ints, ratios: Floats, simulations: int, seed: int) -> RegionTests | None:
    """Give H and Z of Hosking and Wallis (1997), or None where no kappa distribution has the region's moments.

    H is the spread V of the gauges' ratios less its mean in simulated homogeneous regions, over its standard deviation
    there. Z is a distribution's L-kurtosis less the region's, corrected for bias, over the simulated standard
    deviation.
    """
    order = np.lexsort((*ratios.T, lengths))  # So that the order of the gauges cannot matter.
    lengths, ratios = lengths[order], ratios[order]
    regional = np.average(ratios, axis=0, weights=lengths)
    kappa = Kappa.fit(*regional)
    if kappa is None:
        return None
    simulated = simulate_ratios(kappa.quantiles, lengths, 0, simulations, seed)
    spreads = _spreads(simulated, lengths)
    heterogeneity = (_spreads(ratios, lengths) - spreads.mean(axis=0)) / (
        spreads.std(axis=0, ddof=1) if len(lengths) > 1 else np.nan
    )
    kurtosis = np.average(simulated[..., 2], axis=1, weights=lengths)
    unbiased = 2 * regional[2] - kurtosis.mean()
    goodness = {
        name: (one.kurtosis(regional[1:2])[0] - unbiased) / kurtosis.std(ddof=1) for name, one in DISTRIBUTIONS.items()
    }
    return RegionTests(heterogeneity, goodness)


def homogeneous_size(lengths: Ints, ratios: Floats, least: int, limit: float) -> int:
    """Count how many gauges, taken in order from the first `least`, keep H1 below the limit all the way."""
    kappa = Kappa.fit(*np.average(ratios[:least], axis=0, weights=lengths[:least]))
    if kappa is None:
        return least
    cv = np.vstack([ratios[:, 0], simulate_ratios(kappa.quantiles, lengths, 0, 200, seed=0)[..., 0]])
    total, mean, square = (np.cumsum(lengths * cv**power, axis=1) for power in range(3))
    spreads = np.sqrt(np.maximum(square / total - (mean / total) ** 2, 0))[:, max(least, 2) - 1 :]
    passes = spreads[0] - spreads[1:].mean(axis=0) < limit * spreads[1:].std(axis=0, ddof=1)
    return max(least, max(least, 2) - 1 + int(np.cumprod(passes).sum()))


def eta_test(lengths: Ints, ratios: Floats, eta: int, simulations: int, seed: int) -> EtaTest | None:
    """Test whether the region's LH-kurtosis is that of the GEV with its LH-skewness. The test is our own.

    Each simulated region is fitted afresh. The result is None if no GEV has the region's moments.
    """

    def excess(regional: Floats) -> tuple[Floats, Floats]:
        """Give each region's LH-kurtosis less that of its fitted GEV, and the fits."""
        cv, skew, kurtosis = np.ascontiguousarray(regional.T)
        fits = fit_gevs(np.ones(len(cv)), np.abs(cv), skew, np.full(len(cv), eta))
        return kurtosis - gev_lh_kurtosis(fits[:, 2], eta), fits

    regional = np.average(ratios, axis=0, weights=lengths)
    (seen,), (fit,) = excess(regional[None])
    if np.isnan(seen):
        return None
    simulated = simulate_ratios(lambda f: gev_quantiles(fit, -np.log(-np.log(f))), lengths, eta, simulations, seed)
    chance = excess(np.average(simulated, axis=1, weights=lengths))[0]
    chance = chance[~np.isnan(chance)]
    rarer = min((chance <= seen).sum(), (chance >= seen).sum())
    return EtaTest(
        regional[2],
        regional[2] - seen,
        (seen - chance.mean()) / chance.std(ddof=1),
        min(1, 2 * (rarer + 1) / (len(chance) + 1)),
    )


def simulate_ratios(
    quantiles: Callable[[Floats], Floats], lengths: Ints, eta: int, simulations: int, seed: int
) -> Floats:
    """Give the sample LH-CV, LH-skewness and LH-kurtosis of records drawn from `quantiles`, by simulation and gauge."""
    random, ratios = np.random.default_rng(seed), np.empty((simulations, len(lengths), 3))
    for gauge, length in enumerate(lengths):
        samples = quantiles(np.sort(random.uniform(1e-16, 1, (simulations, length)), axis=1))
        moments = row_moments(samples, np.full(simulations, length), eta)
        ratios[:, gauge] = moments[:, 1:] / moments[:, [0, 1, 1]]
    return ratios


def _spreads(ratios: Floats, lengths: Ints) -> Floats:
    """Give the spreads V1 to V3 of Hosking and Wallis (1997). The gauges run along the last axis but one."""
    cv, skew, kurtosis = np.moveaxis(ratios - np.average(ratios, axis=-2, weights=lengths, keepdims=True), -1, 0)
    v1, v2, v3 = np.average([cv**2, np.hypot(cv, skew), np.hypot(skew, kurtosis)], axis=-1, weights=lengths)
    return np.stack([np.sqrt(v1), v2, v3], axis=-1)
