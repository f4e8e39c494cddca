"""The regression of regional LH-CV and LH-skewness on site descriptors, round one gauge."""

from typing import NamedTuple

import numpy as np

from rarerain._statistics.arrays import Flags, Floats
from rarerain._statistics.bayesian_gls import Posterior, bayesian_gls, rotate

_LEAST_SPARE_VALUES = 4


class Regression(NamedTuple):
    """The fitted regressions of LH-CV and LH-skewness.

    Each posterior is in terms of an intercept and of the descriptors that were used, centred and scaled. `pseudo_r2` is
    the share of the model error variance that the descriptors remove.
    """

    used: Flags
    centres: Floats
    scales: Floats
    lows: Floats
    highs: Floats
    posteriors: list[Posterior]
    pseudo_r2: list[float]

    def terms(self, descriptors: Floats) -> Floats:
        """Give the places' rows of the design matrix.

        A descriptor is held within the range of the gauges' own, and a missing one is taken as their mean.
        """
        offsets = np.clip(descriptors[..., self.used], self.lows, self.highs) - self.centres
        return np.concatenate(
            [np.ones((*offsets.shape[:-1], 1)), np.where(np.isnan(offsets), 0, offsets) / self.scales], -1
        )

    def ratios_at(self, descriptors: Floats) -> Floats:
        """Predict LH-CV and LH-skewness for each row of descriptors."""
        return self.terms(descriptors) @ np.array([posterior.coefficients for posterior in self.posteriors]).T


def independent_columns(descriptors: Floats) -> Flags:
    """Mark the columns that are complete, and that add something to a constant and to the columns before them."""
    used, basis = np.zeros(descriptors.shape[1], np.bool_), np.ones((len(descriptors), 1)) / np.sqrt(len(descriptors))
    for at, column in enumerate(descriptors.T):
        rest = column - basis @ (basis.T @ column)
        if np.linalg.norm(rest) > 1e-3 * np.linalg.norm(column - column.mean()) + 1e-9 * np.linalg.norm(column):
            used[at], basis = True, np.column_stack([basis, rest / np.linalg.norm(rest)])
    return used


def regress(
    weights: Floats, ratios: Floats, descriptors: Floats, used: Flags, covariances: Floats
) -> Regression | None:
    """Regress regional means of the ratios on the descriptors, by Bayesian generalised least squares (our reading).

    Each row of `weights` gives one region's weights over the gauges. The result is None if the regions are too few.

    Neighbouring regions share most of their gauges, so their means are far from independent, and they average the
    descriptors just as they do the ratios. Taking an orthonormal basis of the weights allows for both, and leaves the
    model error as that of one gauge.
    """
    strengths, mixes = np.linalg.eigh(weights @ weights.T)
    distinct = strengths > 1e-9 * strengths[-1]
    basis = mixes[:, distinct].T @ weights / np.sqrt(strengths[distinct, None])
    chosen = descriptors[:, used]
    centres, scales = chosen.mean(axis=0), chosen.std(axis=0)
    design = basis @ np.column_stack([np.ones(len(chosen)), (chosen - centres) / scales])
    if len(basis) < design.shape[1] + _LEAST_SPARE_VALUES or np.linalg.cond(design) > 1e6:
        return None
    posteriors, pseudo_r2 = [], []
    for values, covariance in zip(ratios.T, covariances, strict=True):
        problem, prior_mean = rotate(basis @ values, design, basis @ covariance @ basis.T), values.var() + 1e-12
        posteriors.append(bayesian_gls(problem, prior_mean))
        without = bayesian_gls(problem.first_column_only(), prior_mean) if used.any() else posteriors[-1]
        pseudo_r2.append(max(0.0, 1 - posteriors[-1].model_error_variance / without.model_error_variance))
    return Regression(used, centres, scales, chosen.min(axis=0), chosen.max(axis=0), posteriors, pseudo_r2)
