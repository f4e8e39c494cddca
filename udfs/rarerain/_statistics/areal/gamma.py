"""Areal reduction from a gamma distribution of all point rainfall (Witter 1984, equations 3.33 to 3.38)."""

import numpy as np
from scipy.optimize import minimize, nnls
from scipy.special import gammainc, gammaincc, gammainccinv, gammaln

from rarerain._statistics.arrays import Floats


def gamma_factor(shape: Floats, rate: Floats, mean_correlation: Floats, point_depth: Floats) -> Floats:
    """Give the areal depth that is as rare as a point depth, over that point depth (Witter 1984, 3.29 and 3.37).

    Point rain has a gamma distribution whose `rate` is for each mm. Areal rain has the same mean, and the variance
    times the mean correlation within the area.
    """
    chance = gammaincc(shape, rate * point_depth)
    return (
        gammainccinv(shape / mean_correlation, np.where(chance > 0, chance, np.nan))
        * mean_correlation
        / rate
        / point_depth
    )


def censored_sums(depths: Floats, floor: float) -> Floats:
    """Give for each column the counts up to and above `floor` mm, and the sums of those above and of their logs."""
    above = depths > floor
    counted = np.where(above, depths, 1)
    return np.array([(depths <= floor).sum(0), above.sum(0), (counted * above).sum(0), np.log(counted).sum(0)])


def fit_censored(sums: Floats, floor: float) -> Floats:
    """Give the gamma shape, and its rate for each mm, by maximum likelihood (Witter 1984, equation 3.35).

    `sums` come from `censored_sums`, so depths up to `floor` are only counted. With none above it, both are NaN.
    """
    small, large, total, log_total = sums / sums[:2].sum()
    if not large:
        return np.full(2, np.nan)

    def misfit(logs: Floats) -> float:
        """Give minus the mean log likelihood, for the logs of the shape and the rate."""
        shape, rate = np.exp(logs)
        density = large * (shape * logs[1] - gammaln(shape)) + (shape - 1) * log_total - rate * total
        return -density - small * np.log(max(gammainc(shape, rate * floor), 1e-300))

    start = np.log([large, large**2 / total])
    return np.exp(minimize(misfit, start, method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-10}).x)


def pair_sums(depths: Floats) -> Floats:
    """Give the counts, sums, squares and products of each pair of columns, over the times that both have."""
    reported, values = (~np.isnan(depths)).astype(float), np.nan_to_num(depths)
    return np.array([reported.T @ reported, values.T @ reported, (values**2).T @ reported, values.T @ values])


def correlation_curve(sums: Floats, between_km: Floats, form: str, at_km: Floats) -> Floats:
    """Give the correlation of rain at distances `at_km`, fitted to the pairs of gauges in `pair_sums`.

    The "linear" form is equation 3.38 of Witter (1984), and the other is a sum of two exponentials that starts from 1.
    The result is NaN unless three pairs share 100 readings each.
    """
    times, totals, squares, products = sums
    spreads = times * squares - totals**2
    pairs = np.tril((times >= 100) & (spreads > 0) & (spreads.T > 0), -1)
    if pairs.sum() < 3 or np.ptp(between_km[pairs]) < 0.1:
        return np.full(len(at_km), np.nan)
    seen = (times * products - totals * totals.T)[pairs] / np.sqrt((spreads * spreads.T)[pairs])
    apart, weights = between_km[pairs], np.sqrt(times[pairs])
    if form == "linear":
        slope, level = np.polyfit(apart, seen, 1, w=weights)
        line = level + slope * at_km if slope < 0 else np.full(len(at_km), np.average(seen, weights=weights**2))
        return np.clip(line, 0, 1)
    # Each pair of ranges is a linear problem. The first row holds the correlation at no distance to 1.
    ranges = np.geomspace(apart.max() / 50, 50 * apart.max(), 14)
    design, target = np.exp(-np.append(0, apart)[:, None] / ranges), np.append(1, seen)
    rows = np.append(1e3 * weights.max(), weights)
    choices = [[i, j] for i in range(len(ranges)) for j in range(i)]
    fits = [nnls(design[:, choice] * rows[:, None], target * rows) for choice in choices]
    best = int(np.argmin([misfit for _, misfit in fits]))
    return np.minimum(np.exp(-at_km[:, None] / ranges[choices[best]]) @ fits[best][0], 1)
