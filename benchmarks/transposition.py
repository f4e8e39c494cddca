"""A probability near 1e-7 by storm transposition, beside what brute force would need for the same error."""

from collections.abc import Iterator

import duckdb
import numpy as np

import rarerain
from benchmarks.harness import Figure, in_turns, peak_gigabytes, ratio, require_same, seconds
from benchmarks.networks import continent
from tests.brute_force import midwest_years

ESTIMATE = "select unnest(sst_estimate(38.5, -92.5, 258.999, {inches} * 25.4, seed := {seed}))"
INCHES, YEARS, ERROR = 29, 2_000_000, 0.02


def run() -> Iterator[Figure]:
    connection, random, runs = rarerain.register(duckdb.connect()), np.random.default_rng(0), []
    common = connection.sql(ESTIMATE.format(inches=8, seed=0)).fetchall()[0][1]
    require_same("a depth that brute force can reach", midwest_years(YEARS, [8], random) / YEARS / common, 1, 0.02)

    def ours() -> float:
        return seconds(
            lambda: runs.extend(connection.sql(ESTIMATE.format(inches=INCHES, seed=len(runs) + 1)).fetchall())
        )

    own, brute = in_turns(ours, lambda: seconds(lambda: midwest_years(YEARS, [INCHES], random)))
    probability, error = np.mean([run[1] for run in runs]), np.mean([run[3] for run in runs])
    yield Figure(
        f"The numerical error of a probability of {probability:.2g}",
        [100 * error / probability],
        "%",
        at_most=100 * ERROR,
    )
    yield ratio(
        "That probability, against brute force to 2%",
        brute / (YEARS * probability * ERROR**2),
        own,
        "times faster",
        at_least=1000,
    )
    query = ESTIMATE.format(inches=INCHES, seed=0)
    yield Figure("Its memory", [peak_gigabytes("sql", query, "--store", continent())], "GB", at_most=1)
