"""How far a load would move the estimates, found by fitting the same sites before and after it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rarerain._cores import cores
from rarerain._errors import ArgumentError
from rarerain._estimation.archive import Archive
from rarerain._estimation.climate.allowances import Allowance
from rarerain._estimation.estimator import Asked, Basis, Estimator
from rarerain._sql import run, script
from rarerain._statistics.arrays import Floats
from rarerain._statistics.spatial.sphere import EARTH_RADIUS_KM, unit_vectors
from rarerain._store.reading import Snapshot

REACH_KM = 200
_RETURN_PERIODS = (2.0, 100.0)
_MOST_SITES = 500


class Move(NamedTuple):
    """The estimate that moves most at a site. Its new depth is NaN if the site would lose it."""

    site_id: str
    duration_hours: float
    return_period: float
    old_mm: float
    new_mm: float

    @property
    def percent(self) -> float:
        """The change in the depth. An estimate that is lost counts as -100."""
        return -100.0 if np.isnan(self.new_mm) else 100 * (self.new_mm / self.old_mm - 1)


@dataclass(frozen=True)
class Sample:
    """The sites at which a load is tried, with their coordinates in degrees."""

    site_ids: list[str]
    latitude: Floats
    longitude: Floats


def moves_between(before: Snapshot, after: Snapshot, changes_warming: bool) -> list[Move]:
    """One for each site tried that had an estimate, the largest first."""
    settings, archive = after.settings, Archive(before)
    changes_warming = changes_warming and settings.refit.allowance is not None
    sites = _sample(after, everywhere=changes_warming)
    if not sites.site_ids or not archive.minutes:
        return []
    hours = settings.estimates.durations_hours or [minutes / 60 for minutes in archive.minutes]
    grid = np.meshgrid(np.arange(len(sites.site_ids)), hours, _RETURN_PERIODS, indexing="ij")
    site, duration, period = (axis.ravel() for axis in grid)
    asked = Asked(sites.latitude[site], sites.longitude[site], duration.astype(float), period)
    basis = Basis(settings.method_stored, settings)
    old_mm, new_mm = (_depths_mm(Estimator(one), basis, asked, changes_warming) for one in (archive, Archive(after)))
    sizes = np.where(old_mm > 0, np.abs(np.nan_to_num(new_mm) / np.where(old_mm > 0, old_mm, 1) - 1), -1)
    by_site = sizes.reshape(len(sites.site_ids), -1)
    rows = by_site.argmax(axis=1) + by_site.shape[1] * np.arange(len(by_site))
    return [
        Move(sites.site_ids[site[row]], *(float(column[row]) for column in (duration, period, old_mm, new_mm)))
        for row in rows[np.argsort(-sizes[rows], kind="stable")]
        if sizes[row] >= 0
    ]


def _depths_mm(estimator: Estimator, basis: Basis, asked: Asked, with_warming: bool) -> Floats:
    depths_mm = estimator.estimate(basis, asked, cores(), weigh_doubts=False).depth_mm
    if not with_warming or not (warming := basis.settings.refit.allowance):
        return depths_mm
    with suppress(ArgumentError):  # The scenario that the settings name has not been loaded.
        counted = np.zeros(len(depths_mm), np.bool_)
        return (
            depths_mm
            * Allowance(estimator, basis, warming).columns(asked, depths_mm, counted=counted)["climate_factor"]
        )
    return depths_mm * np.nan


def _sample(after: Snapshot, everywhere: bool) -> Sample:
    """Of the sites near what has changed. Own sites, gauges and grids take turns, so that none is crowded out."""
    changed = run(after.connection, "account/changed_places", number=after.number).fetchnumpy()
    if not everywhere and not len(changed["latitude"]):
        return Sample([], np.zeros(0), np.zeros(0))
    sites = after.connection.sql(script("account/sites_to_try")).to_arrow_table()
    latitude, longitude = sites["latitude"].to_numpy(), sites["longitude"].to_numpy()
    near = np.arange(len(sites))
    if not everywhere:
        tree = KDTree(unit_vectors(changed["latitude"], changed["longitude"]))
        chords = tree.query(unit_vectors(latitude, longitude), distance_upper_bound=REACH_KM / EARTH_RADIUS_KM)[0]
        near = near[np.isfinite(chords)]
    kinds = sites["kind"].to_numpy()[near]
    turns = np.choose(kinds, [np.cumsum(kinds == kind) for kind in range(3)])
    chosen = near[np.argsort(turns, kind="stable")[:_MOST_SITES]]
    return Sample(sites["site_id"].take(chosen).to_pylist(), latitude[chosen], longitude[chosen])
