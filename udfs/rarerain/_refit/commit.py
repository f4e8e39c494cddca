"""Putting a plan's results into the store, in one snapshot."""

from dataclasses import dataclass, replace
from typing import Self

from rarerain._errors import StoreError
from rarerain._refit.catchments import fit_catchments, store_catchments
from rarerain._refit.homogeneity import screen_changed_records
from rarerain._refit.plan import Plan, PlanOvertakenError, last_refit
from rarerain._sql import Connection, parquet_source, run
from rarerain._store.reading import Snapshot
from rarerain._store.writing import drafting

_LARGE_SHARE = 0.1


@dataclass(frozen=True)
class RefitReport:
    """What one refit did, as in its row of the table `refits`. A curve is one site, method and duration.

    - `refit_id` is the number of the refit.
    - `curves_fitted` counts the curves that were new or stale, and so were fitted.
    - `curves_kept` counts those that no change could have reached.
    - `estimates_changed` counts the rows of `design_rainfall` that are new or changed.
    """

    refit_id: int
    curves_fitted: int
    curves_kept: int
    estimates_changed: int

    @classmethod
    def of_plan(cls, connection: Connection, plan_id: str) -> Self | None:
        """The report of the refit that committed a plan, or None if none has."""
        query = "select refit_id, curves_fitted, curves_kept, estimates_changed from refits where plan_id = ?"
        found = connection.execute(query, [plan_id]).fetchall()
        return cls(*found[0]) if found else None


def commit_plan(current: Snapshot, plan: Plan) -> tuple[int, RefitReport]:
    """Return the number of the snapshot that holds the results, and their report."""
    store = current.store
    catchments = fit_catchments(replace(current, settings=plan.settings), plan.is_full)
    with drafting(store, "the commit of a refit") as draft:
        connection = draft.connection
        if last_refit(connection) != plan.last_refit:
            raise PlanOvertakenError
        draft.tidies |= plan.curves_fitted > _LARGE_SHARE * plan.curves_kept
        for name in ("stale", "retired", "records"):
            connection.execute(f"create temp view planned_{name} as from {parquet_source([plan.file(store, name)])}")
        for name, empty in (
            ("curves", "* exclude (checks_version, refit_id) from internal.fitted_curves"),
            ("pieces", "* from internal.curve_pieces"),
            ("estimates", "* exclude (refit_id) from internal.estimates"),
        ):
            files = [plan.file(store, f"{name}-{shard}") for shard in range(plan.shards)]
            if missing := [file.name for file in files if not file.exists()]:
                raise StoreError(
                    f"The refit lacks {missing[0]} in {files[0].parent}. Every worker must share that folder."
                )
            query = f"from {parquet_source(files)}" if files else f"select {empty} limit 0"
            connection.execute(f"create temp view fitted_{name} as {query}")
        run(
            connection,
            "refit/commit",
            refit_id=plan.last_refit + 1,
            from_snapshot=plan.snapshot,
            settings=plan.settings_json,
            **vars(plan),
        )
        store_catchments(connection, catchments, plan.last_refit + 1)
        screen_changed_records(connection)
        draft.changed = True
        report = RefitReport.of_plan(connection, plan.plan_id)
    assert report
    return draft.number, report
