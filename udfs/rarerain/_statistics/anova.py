"""The analysis of variance of years by stations (Witter 1984, table 2.3)."""

import numpy as np
from scipy.special import fdtrc

from rarerain._statistics.arrays import Floats, Ints


def years_by_stations(values: Floats, years: Ints, stations: Ints) -> dict[str, Floats]:
    """Split the variance of the values between years, stations and a residual (Witter 1984, table 2.3).

    Each array has those three rows, found by least squares. Years and stations are numbered from 0. Mean squares are in
    the square of the values' unit, and F is a mean square over that of the residual.

    Where records have gaps, each effect is what it adds to the other (type II), so that a station which opened in wet
    years is not taken for a wet one.
    """
    counts = np.zeros((stations.max() + 1, years.max() + 1))
    np.add.at(counts, (stations, years), 1)

    def within(groups: Ints) -> Floats:
        """Subtract from each value the mean of its group."""
        return values - (np.bincount(groups, values) / np.bincount(groups))[groups]

    # The normal equations of the years' effects, once those of the stations are eliminated.
    equations = np.diag(counts.sum(axis=0)) - counts.T @ (counts / counts.sum(axis=1, keepdims=True))
    totals = np.bincount(years, within(stations))
    effects, _, year_freedom, _ = np.linalg.lstsq(equations, totals, rcond=1e-10)
    year_freedom *= bool(np.abs(equations).max() > 1e-9)
    residual = max(np.sum(within(stations) ** 2) - effects @ totals, 0)
    squares = np.array([effects @ totals, max(np.sum(within(years) ** 2) - residual, 0), residual])
    rank = len(counts) + year_freedom
    freedom = np.array([year_freedom, rank - counts.shape[1], len(values) - rank])
    means = squares / np.where(freedom > 0, freedom, np.nan)
    ratios = np.append(means[:2] / (means[2] or np.nan), np.nan)
    return {
        "degrees_of_freedom": freedom,
        "mean_square": means,
        "f": ratios,
        "p_value": fdtrc(freedom, freedom[2], ratios),
    }
