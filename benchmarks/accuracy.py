"""A simulation study: bias, error and coverage against a known truth, at the centre of each network."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import numpy as np

import rarerain
from benchmarks.harness import Figure
from benchmarks.truth import estimator_of
from rarerain._estimation.estimator import Basis
from rarerain._estimation.tables import design_tables
from rarerain._settings import Settings

METHODS = ("forgex", "forgex_local")
NETWORKS = {"dense": {"gauges": 200, "years": 70}, "sparse": {"gauges": 35, "years": 50}}
CASES = list(product(("lasting", "fading"), NETWORKS))
PERIODS = (100, 1000)
FOR_BIAS, FOR_COVERAGE = 400, 80
PLACE = 42.65, -73.75


def trial(case_number: int, number: int) -> np.ndarray:
    """Depth, lower and upper limit over the truth, by method and return period."""
    dependence, density = CASES[case_number]
    seed = case_number * FOR_BIAS + number
    network = rarerain.simulate_network(dependence=dependence, durations_hours=[24], seed=seed, **NETWORKS[density])
    estimator, place, limits = estimator_of(network), np.array(PLACE)[:, None], np.array([number < FOR_COVERAGE])
    tables = [design_tables(estimator, Basis(method, Settings()), *place, limits, [24], PERIODS) for method in METHODS]
    return np.array(
        [[table[name] for table in tables] for name in ("depth_mm", "lower_mm", "upper_mm")]
    ) / network.true_depth(*PLACE, 24, PERIODS)


def run() -> Iterator[Figure]:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        trials = pool.map(trial, *zip(*product(range(len(CASES)), range(FOR_BIAS)), strict=True), chunksize=10)
        depth, lower, upper = np.moveaxis(np.reshape(list(trials), (len(CASES), FOR_BIAS, 3, len(METHODS), -1)), 2, 0)
    for (m, method), (p, years) in product(enumerate(METHODS), enumerate(PERIODS)):
        low, high = lower[:, :FOR_COVERAGE, m, p], upper[:, :FOR_COVERAGE, m, p]
        covered = 100 * ((low <= 1) & (high >= 1))
        for case, errors, hits in zip(CASES, 100 * (depth[:, :, m, p] - 1), covered, strict=True):
            bias, root_mean_square = np.nanmean(errors), np.sqrt(np.nanmean(errors**2))
            detail = (
                f"{bias:+.1f} +/- {np.nanstd(errors) / FOR_BIAS**0.5:.1f}, error {root_mean_square:.1f}%, covers "
                f"{hits.mean():.0f}%"
            )
            bound = (3 if years == 100 else 5) if method == "forgex_local" else None
            yield Figure(
                f"{method}, {years} years, {', '.join(case)}: size of bias",
                [abs(bias)],
                "%",
                at_most=bound,
                detail=detail,
            )
        bounds = {"at_least": 85, "at_most": 95} if (method, years) == ("forgex_local", 100) else {}
        detail = f"truth above in {100 * np.mean(high < 1):.1f}%"
        yield Figure(
            f"{method}, {years} years: 90% limits in {covered.size} networks cover",
            [covered.mean()],
            "%",
            detail=detail,
            **bounds,
        )
