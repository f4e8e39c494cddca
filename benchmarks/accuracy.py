"""What calibrating dependence does to the bias of FORGEX, at the centre of simulated networks."""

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
TRIALS = 400
PLACE = 42.65, -73.75


def trial(case_number: int, number: int) -> np.ndarray:
    """The depth over the truth, by method and return period."""
    dependence, density = CASES[case_number]
    seed = case_number * TRIALS + number
    network = rarerain.simulate_network(dependence=dependence, durations_hours=[24], seed=seed, **NETWORKS[density])
    estimator, place, limits = estimator_of(network), np.array(PLACE)[:, None], np.array([False])
    tables = [design_tables(estimator, Basis(method, Settings()), *place, limits, [24], PERIODS) for method in METHODS]
    return np.array([table["depth_mm"] for table in tables]) / network.true_depth(*PLACE, 24, PERIODS)


def run() -> Iterator[Figure]:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        trials = pool.map(trial, *zip(*product(range(len(CASES)), range(TRIALS)), strict=True), chunksize=10)
        depths = np.reshape(list(trials), (len(CASES), TRIALS, len(METHODS), -1))
    for (m, method), (p, years) in product(enumerate(METHODS), enumerate(PERIODS)):
        for case, errors in zip(CASES, 100 * (depths[:, :, m, p] - 1), strict=True):
            bias, root_mean_square = np.nanmean(errors), np.sqrt(np.nanmean(errors**2))
            yield Figure(
                f"{method}, {years} years, {', '.join(case)}: size of bias",
                [abs(bias)],
                "%",
                at_most=(3 if years == 100 else 5) if method == "forgex_local" else None,
                detail=f"{bias:+.1f} +/- {np.nanstd(errors) / TRIALS**0.5:.1f}, error {root_mean_square:.1f}%",
            )
