"""Tests and means of regions that allow for spatial correlation (Witter 1984, equations 2.41 to 2.45)."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import chdtrc

from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.spatial.variogram import Variogram


def partition_tests(between_km: Floats, values: Floats, regions: Ints, model: Variogram) -> dict[str, float]:
    """Give the chi-squared statistics T1 to T3 and their p-values (Witter 1984, equations 2.41, 2.42 and 2.44).

    T1 tests one mean for all, T2 tests a mean for each region, and T3 = T1 - T2 tests whether the regions differ.
    Regions are numbered from 0. Only the lower triangle of `between_km` is read.
    """
    count, parts, whitened = len(values), regions.max() + 1, _whitened(between_km, values, regions, model)

    def unexplained(design: Floats) -> float:
        """Give the residual sum of squares of the whitened values on a design."""
        return np.sum((whitened[:, 0] - design @ np.linalg.lstsq(design, whitened[:, 0])[0]) ** 2)

    t1, t2 = unexplained(whitened[:, 1:].sum(axis=1, keepdims=True)), unexplained(whitened[:, 1:])
    tests = {"t1": (t1, count - 1), "t2": (t2, count - parts), "t3": (max(t1 - t2, 0), parts - 1)}
    return {name: size for name, (size, _) in tests.items()} | {
        f"p_{name}": chdtrc(freedom, size) if freedom else np.nan for name, (size, freedom) in tests.items()
    }


def regional_means(between_km: Floats, values: Floats, regions: Ints, model: Variogram) -> tuple[Floats, Floats]:
    """Give each region's mean by generalised least squares (equation 2.43), and the covariances of their errors."""
    whitened = _whitened(between_km, values, regions, model)
    covariances = np.linalg.inv(whitened[:, 1:].T @ whitened[:, 1:]).astype(np.float64)
    return values.mean() + covariances @ whitened[:, 1:].T @ whitened[:, 0], covariances


def _whitened(between_km: Floats, values: Floats, regions: Ints, model: Variogram) -> Floats:
    """Give the centred values and a column for each region, made independent under the covariance of equation 2.45."""
    own = max(model.nugget, 1e-9 * model.sill) * np.eye(len(values))
    covariances = model.sill * np.exp(-between_km / model.range_km) + own
    columns = np.column_stack([values - values.mean(), regions[:, None] == np.arange(regions.max() + 1)])
    return solve_triangular(np.linalg.cholesky(covariances), columns, lower=True)
