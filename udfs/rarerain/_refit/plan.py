"""A refit's plan: a folder that says what to fit, from which snapshot, with which settings.

Its name follows from those, so planning again finds the same folder and the shards already fitted.
"""

import hashlib
import json
import math
import shutil
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from rarerain._files import named_like, replacing, write_text
from rarerain._refit.staleness import Staleness
from rarerain._settings import Settings
from rarerain._sql import Connection, literal, scalar
from rarerain._store.folder import Store
from rarerain._store.reading import Snapshot
from rarerain._version import VERSION

# Airflow maps at most 1,024 tasks by default.
_MOST_SHARDS = 1000


class PlanOvertakenError(Exception):
    """Another refit has been committed since this one was planned."""


@dataclass(frozen=True)
class Plan:
    """Plain values alone, so that it can pass between Airflow tasks."""

    plan_id: str
    snapshot: int
    last_refit: int
    settings_json: str
    package_version: str
    is_full: bool
    minutes: list[int]
    shards: int
    curves_fitted: int
    curves_kept: int

    @classmethod
    def read(cls, store: Store, plan_id: str) -> Self:
        """From its folder. If that has gone, the plan has been overtaken."""
        try:
            return cls(**json.loads((store.plans / plan_id / "plan.json").read_bytes()))
        except FileNotFoundError:  # A commit clears the plans that it has overtaken.
            raise PlanOvertakenError from None

    @property
    def settings(self) -> Settings:
        """As they were when the refit was planned, whatever rarerain.toml says now."""
        return Settings().changed(json.loads(self.settings_json))

    def file(self, store: Store, name: str) -> Path:
        """The path of one of the Parquet files in the plan's folder."""
        return store.plans / self.plan_id / f"{name}.parquet"


def last_refit(connection: Connection) -> int:
    """The id of the newest refit, or 0 if there has been none."""
    return scalar(connection, "select coalesce(max(refit_id), 0) from refits")


def write_plan(snapshot: Snapshot, staleness: Staleness, full: bool) -> Plan:
    """Save what `find_stale` has just left on the snapshot's connection."""
    store, connection, settings = snapshot.store, snapshot.connection, snapshot.settings
    what = scalar(connection, "select sum(hash(site_id, site_digest, basis)) from stale")
    digest = hashlib.sha256(repr((settings, VERSION, full, what)).encode()).hexdigest()[:12]
    cost = f"if(with_limits, {min(settings.limits.resamples, settings.refit.shard_sites)}, 1)"
    total = scalar(connection, f"select coalesce(sum({cost}), 0) from stale")
    size = max(settings.refit.shard_sites, math.ceil(total / _MOST_SHARDS))
    plan = Plan(
        plan_id=f"{snapshot.number}-{digest}",
        snapshot=snapshot.number,
        last_refit=last_refit(connection),
        settings_json=settings.as_json(),
        package_version=VERSION,
        is_full=full,
        minutes=staleness.minutes,
        shards=math.ceil(total / size),
        curves_fitted=sum(staleness.stale_curves.values()),
        curves_kept=staleness.current_curves,
    )
    folder = store.plans / plan.plan_id
    if (folder / "plan.json").exists():
        return plan
    folder.mkdir(parents=True, exist_ok=True)
    # Neighbouring places share work, so each shard takes a compact patch.
    in_patches = "method, floor(latitude / 2), longitude, latitude, site_id"
    queries = {
        "stale": (
            f"select *, (sum({cost}) over (order by {in_patches}) - 1) // {size} as shard from stale order by shard"
        ),
        "retired": "from retired",
        "records": "from records",
    }
    for name, query in queries.items():
        with replacing(plan.file(store, name)) as partial:
            connection.execute(f"copy ({query}) to {literal(partial)} (format parquet)")
    write_text(folder / "plan.json", json.dumps(asdict(plan)))
    return plan


def clear_plans(store: Store, before_snapshot: int) -> None:
    """Remove the plans that a commit has overtaken. Each vanishes at once, so that none is seen in part."""
    for folder in named_like(store.plans, "[0-9]+-[0-9a-f]{12}|cleared[0-9a-f]{32}"):
        if folder.name.startswith("cleared") or int(folder.name.partition("-")[0]) < before_snapshot:
            with suppress(OSError):
                shutil.rmtree(folder.rename(store.plans / f"cleared{uuid.uuid4().hex}"))
