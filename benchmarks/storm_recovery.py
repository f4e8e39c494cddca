"""Simulated storms dropped on gauges: the 1,000-year depth from the catalogue that they catch, over the true one."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

import rarerain
from benchmarks.harness import Figure
from benchmarks.networks import DATA, copy_of, new_folder, real_store
from tests.storm_truths import KM_A_DEGREE, Climate, recovered_share

CLIMATES = {
    "the paper's shapes": Climate(),
    "small storms": Climate(per_km2_year=2e-4, log_k=(-4.5, 1), n=(0.55, 0.1)),
    "wide storms": Climate(per_km2_year=2e-5, log_k=(-7, 1), n=(0.6, 0.1)),
}
TRIALS, ORLANDO = 10, (28.5, -81.4)


def florida() -> tuple[np.ndarray, np.ndarray]:
    """Its real gauges, in km from Orlando, and which of them reported in each of its last 73 years."""
    gauges = pd.read_csv(DATA / "florida_daily" / "gauges.csv", index_col="gauge_id")
    days = pd.read_csv(DATA / "florida_daily" / "daily.csv.gz")
    reported = pd.crosstab(days.date.str[:4], days.gauge_id).reindex(columns=gauges.index, fill_value=0)
    east = (gauges.longitude - ORLANDO[1]) * np.cos(np.radians(gauges.latitude))
    return KM_A_DEGREE * np.column_stack([east, gauges.latitude - ORLANDO[0]]), reported.to_numpy()[-73:] > 180


def run() -> Iterator[Figure]:
    logging.getLogger("rarerain").setLevel(logging.ERROR)
    networks = {
        "a gauge in each 144 km2": (np.random.default_rng(0).uniform(-120, 120, (400, 2)), np.ones((1, 400), bool))
    }
    if (DATA / "florida_daily").is_dir():
        networks["Florida's gauges"] = florida()
    for kind, climate in CLIMATES.items():
        truth_mm = climate.true_depth_mm(15, 1000)
        for name, network in networks.items():
            errors = [
                100 * recovered_share(new_folder(), climate, truth_mm, *network, seed) - 100 for seed in range(TRIALS)
            ]
            detail = f"mean {np.mean(errors):+.1f}%, from {min(errors):+.1f} to {max(errors):+.1f}"
            yield Figure(
                f"The mean error with {kind} on {name}", [abs(np.mean(errors))], "%", at_most=10, detail=detail
            )
    if len(networks) > 1:
        store = copy_of(real_store("florida_daily"))
        rarerain.build_storms("florida", threshold_mm=250, store=store)
        rarerain.fit_storm_model("florida", "florida", store=store)
        check = "select expected, seen from storm_model_check('florida') where depth_mm = 300"
        [(expected, seen)] = rarerain.connect(store).sql(check).fetchall()
        factor, detail = max(expected / seen, seen / expected), f"{expected:.0f} expected, {seen} seen"
        yield Figure(
            "Florida's real maxima of 300 mm: the factor by which the model is out",
            [factor],
            "times",
            at_most=1.5,
            detail=detail,
        )
