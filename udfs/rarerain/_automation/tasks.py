"""What the DAGs' tasks do. Each can be run again after a failure at any point, and none imports Airflow."""

import hashlib
import json
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import Any

from filelock import FileLock

from rarerain._arrivals.folders import inbox_of
from rarerain._arrivals.inbox import sweep_inbox
from rarerain._errors import ArgumentError, RarerainError
from rarerain._files import write_text
from rarerain._health.alerts import mark_told, tell_webhook, untold
from rarerain._health.problems import problems_of
from rarerain._refit.feeds.publishing import catch_up_feeds, publish_feeds
from rarerain._refit.job import finish, fit_shards, refit, snapshot_to_refit
from rarerain._refit.plan import PlanOvertakenError, write_plan
from rarerain._refit.schedule import reason_to_wait, thin_new_year
from rarerain._refit.staleness import find_stale
from rarerain._sql import scalar
from rarerain._store.faults import fault_of, noting_faults
from rarerain._store.folder import Store
from rarerain._store.reading import open_snapshot
from rarerain._version import VERSION

_log = logging.getLogger("rarerain")
_REMIND_SECONDS = 6 * 3600


def load_inbox() -> dict[str, list[str]]:
    """Sweep the inbox, and note the time for the alerts. Return the files' names, by what became of them."""
    store = Store.at()
    store.require_current()
    store.state.mkdir(exist_ok=True)
    (store.state / "swept").touch()
    with noting_faults(store, "inbox"):
        return asdict(sweep_inbox(store))


def export(url: str, schema: str) -> dict[str, int] | None:
    """Export the last refit, unless this database has it already."""
    from rarerain._outputs.postgres import connection_settings, export_postgres

    store = Store.at()
    store.state.mkdir(exist_ok=True)
    marker = store.state / "exported.json"
    with FileLock(store.state / "export.lock"), noting_faults(store, "export"):
        settings = connection_settings(url, schema)
        refit = scalar(open_snapshot(store).connection, "select arg_max(plan_id, refit_id) from refits")
        state = json.dumps([*map(settings.get, ("service", "host", "port", "dbname")), schema, refit])
        if refit is None or (marker.exists() and marker.read_text("utf-8") == state and not fault_of(store, "export")):
            return None
        counts = export_postgres(url, schema=schema, store=store.root)
        write_text(marker, state)
        return counts


def catch_up(url: str | None, schema: str) -> bool:
    """Make up for feeds or an export that failed. Return whether nothing is left behind."""
    store = Store.at()
    with _logging_failure():
        catch_up_feeds(store)
    if url:
        with _logging_failure():
            export(url, schema)
    return not (fault_of(store, "feeds") or (url and fault_of(store, "export")))


@contextmanager
def _logging_failure() -> Iterator[None]:
    """For a step that notes its own failure, which `watch` then reports."""
    try:
        yield
    except RarerainError as error:
        _log.warning("%s", error)


def watch(webhook_url: str | None) -> tuple[list[str], list[str]]:
    """Tell the webhook. Return the problems that Airflow has not been told of, and all that stand."""
    _keep_addresses_out_of_the_log()
    store = Store.at()
    tell_webhook(store, webhook_url, problems_of(store))
    news = untold(store, "airflow", problems := problems_of(store))
    mark_told(store, "airflow", problems)
    return [problem.message for problem in news], [problem.message for problem in problems]


def _keep_addresses_out_of_the_log() -> None:
    for name in ("httpx", "httpcore"):
        logging.getLogger(name).setLevel(logging.WARNING)


def has_news(run_id: str) -> bool:
    """Whether something is stale that no earlier run has announced.

    It asks the store, not the sweep, so a crash between the two loses no event, and changes made by hand
    count too. A year that has waited long enough is news again, and so is a refit that has not come in six hours.
    """
    store = Store.at()
    snapshot, marker = snapshot_to_refit(store), inbox_of(store) / ".announced.json"
    state = hashlib.sha256(
        repr((snapshot.number, snapshot.settings, VERSION, thin_new_year(snapshot))).encode()
    ).hexdigest()
    told = False
    with suppress(OSError, ValueError, KeyError):
        last = json.loads(marker.read_bytes())
        told = last["state"] == state
        if told and (last["run_id"] is None or time.time() - marker.stat().st_mtime < _REMIND_SECONDS):
            return last["run_id"] == run_id
    staleness = find_stale(snapshot)
    news = not staleness.is_current and not (told and reason_to_wait(snapshot, staleness))
    write_text(marker, json.dumps({"state": state, "run_id": run_id if news else None}))
    return news


def plan_refit(full: bool = False, wait: bool = True) -> list[dict[str, Any]]:
    """The arguments of each `fit_shard`. There are none if there is nothing to do yet."""
    store = Store.at()
    snapshot = snapshot_to_refit(store)
    staleness = find_stale(snapshot, full)
    if staleness.is_current:
        _log.info("Nothing is stale.")
        publish_feeds(store)
        return []
    if wait and (reason := reason_to_wait(snapshot, staleness)) and not full:
        _log.info("The refit is put off: %s", reason)
        return []
    plan = write_plan(snapshot, staleness, full)
    # A plan that only removes sites has no shards, but must still reach its commit.
    return [{"plan_id": plan.plan_id, "shard": shard} for shard in range(plan.shards) or [None]]


def fit_shard(plan_id: str, shard: int | None) -> None:
    """Fit one shard of a plan. None stands for a plan without shards, and an overtaken plan is passed over."""
    with suppress(PlanOvertakenError):
        fit_shards(Store.at(), plan_id, [] if shard is None else [shard])


def commit_refit(plan_id: str) -> dict[str, int]:
    """Commit a plan, publish the feeds and return the report. If it was overtaken, refit here instead."""
    try:
        return asdict(finish(Store.at(), plan_id))
    except PlanOvertakenError:
        _log.info("Another refit was committed first, so whatever it left stale is fitted here.")
        return asdict(refit())


def fetch() -> int:
    """Return the number of files that were downloaded."""
    from rarerain._fetching.ghcn import fetch_ghcn

    store = Store.at()
    where = store.settings().fetch
    if not where.radius_km:
        raise ArgumentError(f"Set latitude, longitude and radius_km under [fetch] in {store.settings_path}.")
    _keep_addresses_out_of_the_log()
    with noting_faults(store, "fetch"):
        report = fetch_ghcn(where.latitude, where.longitude, where.radius_km)
    for reason in report.skipped:
        _log.warning("Left out: %s", reason)
    return report.files_downloaded
