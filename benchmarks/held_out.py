"""`smooth` against `forgex` on real networks, in years and at gauges that neither was fitted to."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure
from benchmarks.networks import DATA, real_store
from rarerain._estimation.archive import Archive
from rarerain._estimation.folds import Contest, draw_folds, yearly_sums
from rarerain._settings import Settings
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot

NETWORKS = {"australia": 1440, "us_northeast": 1440, "texas_hourly": 60, "canada": 60}
PERIODS = np.array([100.0, 500.0])
DRAWS = 5


def trial(archive: Archive, minutes: int, seed: int) -> tuple[np.ndarray, np.ndarray, float]:
    """The score over FORGEX's, and exceedances over those expected, by return period; and the movement over FORGEX's.

    Each of three folds hides a third of the years and a sixth of the gauges. All gauges are scored on those years.
    """
    records = {held: archive.records(held) for held in archive.minutes}
    contest, gauges = Contest(records, partial(archive.places, given={}), minutes, PERIODS), records[minutes]
    folds = draw_folds(gauges, np.random.default_rng(seed))[:3]
    depths = np.array(
        [[contest.depths_mm(name, Settings(), fold, gauges) for fold in folds] for name in ("smooth", "forgex")]
    )
    answered = ~np.isnan(depths).any(axis=(0, 1, 3))
    depths, observed = depths[:, :, answered], gauges.depths_mm[answered]
    ours, theirs = (
        sum(
            yearly_sums(observed[:, np.isin(gauges.years, fold.years)], own, PERIODS).sum(axis=1)
            for fold, own in zip(folds, method, strict=True)
        )
        for method in depths
    )
    movement = np.log(depths[..., 0]).std(axis=1).mean(axis=1)
    return ours[2] / theirs[2], ours[0] / ours[1], movement[0] / movement[1]


def run() -> Iterator[Figure]:
    if not all((DATA / name).is_dir() for name in NETWORKS):
        print("(The real networks are absent, so there is nothing to hold out.)")
        return
    scores, movements = [], []
    for name, minutes in NETWORKS.items():
        archive = Archive(open_snapshot(Store.at(real_store(name))))
        score, passed, moved = map(
            np.array, zip(*(trial(archive, minutes, seed) for seed in range(DRAWS)), strict=True)
        )
        scores.append(score)
        movements.append(moved)
        for column, bound in enumerate((1.005, None)):
            what, detail = (
                f"{name}, {PERIODS[column]:g} years: score",
                f"passed {passed[:, column].mean():.2f} times as often as it should be",
            )
            yield Figure(
                what,
                list(100 * score[:, column]),
                "% of FORGEX's",
                at_most=bound and 100 * bound,
                detail=detail,
                digits=4,
            )
        yield Figure(f"{name}: movement between folds", list(moved), "of FORGEX's")
    for column, bound in enumerate((98.5, 97)):
        mean = list(100 * np.mean(scores, axis=0)[:, column])
        yield Figure(f"Mean score at {PERIODS[column]:g} years", mean, "% of FORGEX's", at_most=bound, digits=4)
    yield Figure("Mean movement between folds", list(np.mean(movements, axis=0)), "of FORGEX's", at_most=0.8)
