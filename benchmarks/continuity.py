"""The largest change in a step of 10 m, along lines through real networks."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure
from benchmarks.networks import DATA, real_store
from rarerain._estimation.archive import Archive
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._registry import METHODS
from rarerain._settings import Settings
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot

KM_PER_DEGREE = 111.2
LINES, STEPS, STEP_KM = 60, 60, 0.64
NETWORKS = {
    "australia": Settings(),
    "florida_daily": Settings().changed({name: {"min_years": 30} for name in ("lh_moments", "lh_regression")}),
}


def largest_step(
    values_at: Callable[[np.ndarray], np.ndarray], starts: np.ndarray, seed: int
) -> tuple[float, np.ndarray]:
    """The change in percent, and where. Lines pass through `starts`, and their steepest strides are halved to 10 m."""
    bearings = np.random.default_rng(seed).uniform(0, 2 * np.pi, len(starts))
    stride = (
        np.column_stack([np.cos(bearings), np.sin(bearings) / np.cos(np.radians(starts[:, 0]))])
        * STEP_KM
        / KM_PER_DEGREE
    )
    points = starts[:, None] + stride[:, None] * np.arange(-STEPS // 2, STEPS // 2 + 1)[:, None]
    logs = np.log(values_at(points.reshape(-1, 2))).reshape(len(starts), -1)
    ends = np.stack([points[:, :-1], points[:, 1:]]).reshape(2, -1, 2)
    at_ends = np.stack([logs[:, :-1].ravel(), logs[:, 1:].ravel()])
    for _ in range(round(np.log2(STEP_KM / 0.01))):
        # No stride can hold a jump much larger than its whole change.
        steepest = np.argsort(-np.nan_to_num(np.abs(at_ends[1] - at_ends[0])))[:400]
        ends, at_ends = ends[:, steepest], at_ends[:, steepest]
        middles = ends.mean(axis=0)
        at_middles = np.log(values_at(middles))
        ends = np.concatenate([[ends[0], middles], [middles, ends[1]]], axis=1)
        at_ends = np.concatenate([[at_ends[0], at_middles], [at_middles, at_ends[1]]], axis=1)
    changes = np.nan_to_num(np.abs(at_ends[1] - at_ends[0]))
    return 100 * np.expm1(changes.max()), ends[0, changes.argmax()]


def estimates(estimator: Estimator, basis: Basis, hours: float, years: float, points: np.ndarray) -> np.ndarray:
    asked = Asked(points[:, 0].copy(), points[:, 1].copy(), np.full(len(points), hours), np.full(len(points), years))
    return estimator.estimate(basis, asked, threads=2, weigh_doubts=False).depth_mm


def run() -> Iterator[Figure]:
    for name, settings in NETWORKS.items():
        if not (DATA / name).is_dir():
            continue
        estimator, random = Estimator(Archive(open_snapshot(Store.at(real_store(name))))), np.random.default_rng(0)
        records = estimator.archive.records(1440)
        gauges = np.column_stack([records.latitude, records.longitude])
        # Half the lines pass exactly through a gauge, and half lie anywhere, deserts and seas included.
        starts = np.vstack(
            [random.choice(gauges, LINES), random.uniform(gauges.min(axis=0), gauges.max(axis=0), (LINES, 2))]
        )
        for method, years in [*((method, 2.0) for method in METHODS), ("smooth", 1000.0)]:
            change, where = largest_step(partial(estimates, estimator, Basis(method, settings), 24.0, years), starts, 0)
            what = f"{name}, {method}, {years:g} years: largest change in 10 m"
            yield Figure(what, [change], "%", at_most=0.5, detail=f"at {where[0]:.4f}, {where[1]:.4f}")
