"""Every method's error against simulated truths, and how often the limits hold them.

No setting was chosen on these networks: `smooth` and the doubt about the tail were set on seeds from 10,000 up.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import numpy as np

from benchmarks.harness import Figure
from benchmarks.truth import NETWORKS, TAILS, Trial
from rarerain._registry import METHODS

CASES = list(product(NETWORKS, TAILS))
PERIODS = (100, 1000, 10_000)
TRIALS, PLACES = 200, 6
RESAMPLED = {"forgex": 100, "forgex_local": 12, "lh_moments": 12, "crc_forge": 12, "schaefer": 12, "lh_regression": 4}
"""In how many trials of each case a method's limits are found, at one place. They take 199 fits each."""


def trial(network: str, tail: str, seed: int) -> np.ndarray:
    """Depth, lower and upper limit over the truth, each by method, place and return period."""
    one = Trial(network, tail, seed)
    found = np.stack([one.over_truth(method, PERIODS, PLACES, limits=method == "smooth") for method in METHODS], axis=1)
    for row, method in enumerate(METHODS):
        if seed < RESAMPLED.get(method, 0):
            found[1:, row, :1] = one.over_truth(method, PERIODS, 1, limits=True)[1:]
    return found


def error_percent(ratios: np.ndarray) -> float:
    """The root mean square of the logs."""
    known = ratios[~np.isnan(ratios)]
    return 100 * np.sqrt(np.mean(np.log(known) ** 2)) if 2 * len(known) > ratios.size else np.nan


def coverage_percent(lower: np.ndarray, upper: np.ndarray) -> float:
    given = ~np.isnan(lower)
    return 100 * np.mean((lower[given] <= 1) & (upper[given] >= 1)) if given.any() else np.nan


def run() -> Iterator[Figure]:
    jobs = [(*case, seed) for case in CASES for seed in range(TRIALS)]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        found = np.array(list(pool.map(trial, *zip(*jobs, strict=True), chunksize=10)))
    # By case, trial, method, place and return period.
    depths, lower, upper = np.moveaxis(found.reshape(len(CASES), TRIALS, *found.shape[1:]), 2, 0)
    for (c, case), (p, years) in product(enumerate(CASES), enumerate(PERIODS[:2])):
        errors = {method: error_percent(depths[c, :, m, :, p]) for m, method in enumerate(METHODS)}
        others = [error for method, error in errors.items() if method != "smooth" and not np.isnan(error)]
        detail = ", ".join(f"{method} {error:.1f}" for method, error in errors.items() if not np.isnan(error))
        what = f"{', '.join(case)}, {years:,} years: error of smooth"
        yield Figure(what, [errors["smooth"]], "%", at_most=min(others, default=None), detail=detail)
    for (m, method), (p, years) in product(enumerate(METHODS), enumerate(PERIODS)):
        low, high = lower[:, :, m, :, p], upper[:, :, m, :, p]
        parts = {name: [name in case for case in CASES] for name in (*NETWORKS, *TAILS)}
        detail = ", ".join(f"{name} {coverage_percent(low[rows], high[rows]):.0f}" for name, rows in parts.items())
        bounds = {"at_least": 87, "at_most": 95} if method == "smooth" else {"at_least": 85}
        what = f"{method}, {years:,} years: {np.count_nonzero(~np.isnan(low)):,} 90% limits cover"
        detail += f"; truth above in {100 * np.sum(high < 1) / max(np.count_nonzero(~np.isnan(high)), 1):.0f}"
        yield Figure(what, [coverage_percent(low, high)], "%", detail=detail, **bounds)
