"""A refit's three steps, each safe to repeat, and `refit`, which runs them in one process."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from rarerain._errors import StoreError
from rarerain._refit.commit import RefitReport, commit_plan
from rarerain._refit.feeds.publishing import publish_feeds
from rarerain._refit.plan import Plan, PlanOvertakenError, clear_plans, last_refit, write_plan
from rarerain._refit.staleness import find_stale
from rarerain._store.folder import Store, StorePath
from rarerain._store.reading import Snapshot, open_snapshot
from rarerain._store.writing import explaining_disk_faults

_log = logging.getLogger("rarerain")


def refit(store: StorePath = None, *, full: bool = False) -> RefitReport:
    """Bring the table `design_rainfall` and the feeds up to date with the store's records and settings.

    Only the curves that a change could have reached are fitted again. The sites, methods, durations and return periods
    are those that the settings ask for. Readers see the earlier results until the refit is committed. Loads may go on
    meanwhile, and the next refit picks them up.

    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.
    - `full` fits every curve, whether it is stale or not.

    It returns a `RefitReport`. It raises `ArgumentError` if a setting is wrong, and `StoreError` if there is no store
    or it cannot be written to.

    Example:
        >>> _ = rarerain.add_grid("valley", south=42.5, west=-74, north=43, east=-73.5, spacing_degrees=0.25)
        >>> rarerain.refit().curves_fitted > 0
        True
        >>> rarerain.refit().curves_fitted
        0
    """
    folder = Store.at(store)
    while True:
        with suppress(PlanOvertakenError):
            snapshot = snapshot_to_refit(folder)
            with _unless_overtaken(folder, last_refit(snapshot.connection)):
                plan = write_plan(snapshot, find_stale(snapshot, full), full)
            snapshot.connection.close()
            fit_shards(folder, plan.plan_id, range(plan.shards))
            return finish(folder, plan.plan_id)


def snapshot_to_refit(store: Store) -> Snapshot:
    """The current snapshot, after deriving its maxima again if the settings or the checks have changed."""
    snapshot = open_snapshot(store)
    if not snapshot.needs_deriving:
        return snapshot
    from rarerain._loading.years import derive_with_new_settings

    derive_with_new_settings(store)
    return open_snapshot(store)


def fit_shards(store: Store, plan_id: str, shards: Iterable[int]) -> None:
    """Fit some of a plan's shards in turn. It raises PlanOvertakenError if another refit has cleared the plan."""
    plan, fitter = Plan.read(store, plan_id), None
    with _unless_overtaken(store, plan.last_refit):
        for shard in shards:
            from rarerain._refit.shard import ShardFitter

            if plan.shards > 1:
                _log.info("Fitting shard %d of %d.", shard + 1, plan.shards)
            fitter = fitter or ShardFitter(store, plan)
            fitter.fit(shard)


def finish(store: Store, plan_id: str) -> RefitReport:
    """Commit a plan whose shards are all fitted, unless that has been done, and publish the feeds."""
    current = open_snapshot(store)
    with current.connection:
        report = RefitReport.of_plan(current.connection, plan_id)
        if report is None:
            number, report = commit_plan(current, Plan.read(store, plan_id))
            clear_plans(store, before_snapshot=number)
    publish_feeds(store)
    return report


@contextmanager
def _unless_overtaken(store: Store, planned_after: int) -> Iterator[None]:
    """A failure is no fault if another refit's commit has cleared this plan's files."""
    try:
        with explaining_disk_faults(store):
            yield
    except StoreError:
        if last_refit(open_snapshot(store).connection) != planned_after:
            raise PlanOvertakenError from None
        raise
