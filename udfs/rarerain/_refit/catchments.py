"""The stored results of catchments. They are few, so each is fitted again after any load that could matter."""

import hashlib
from typing import Any

from rarerain._refit.warming import warming_basis
from rarerain._registry import ALL_METHODS, SHARED_VERSION
from rarerain._sql import Connection, literal, run, scalar, script
from rarerain._store.reading import Snapshot
from rarerain._terms.warming import arguments_of

# Raise this with any change that alters a catchment's results.
_VERSION = 2

# Each stored table, and the function that gives its rows for a catchment and a variant.
_PRODUCTS = {
    "catchment_estimates": "select * exclude (from_peaks) from catchment_rainfall(?, method := ?{options})",
    "catchment_curves": script("refit/catchment_curve"),
}


def count_stale_catchments(snapshot: Snapshot, full: bool) -> int:
    """Leaves the details in the temporary table `stale_catchments`."""
    settings, methods = snapshot.settings, snapshot.settings.methods_refitted
    parts = [_VERSION, SHARED_VERSION, settings.catchments, settings.year, settings.series, *warming_basis(snapshot)]
    parts += [settings.limits] * ("catchment" in settings.limits.stored_for)
    parts += [(ALL_METHODS[method].version, settings.bearing_on(method)) for method in methods]
    run(
        snapshot.connection,
        "refit/stale_catchments",
        basis=hashlib.sha256(repr(parts).encode()).hexdigest(),
        methods=methods,
        limits=repr((_VERSION, settings.limits, settings.sliding, settings.year, settings.series, settings.index)),
        full=full,
    )
    return scalar(snapshot.connection, "select count(distinct catchment_id) from stale_catchments")


def fit_catchments(snapshot: Snapshot, full: bool) -> list[tuple[tuple[Any, ...], Any]]:
    """Each stale result's key and version, with its new rows. Both are None if it is no longer asked for."""
    if not count_stale_catchments(snapshot, full):
        return []
    from rarerain._sql_functions.connection import connect_to

    stale, connection = (
        snapshot.connection.execute("from stale_catchments order by all").fetchall(),
        connect_to(snapshot),
    )
    chosen = arguments_of(snapshot.settings.refit.allowance)
    options = "".join(f", {name} := {literal(value)}" for name, value in chosen.items())
    options += ", limits := true" * ("catchment" in snapshot.settings.limits.stored_for)
    return [
        (
            key,
            None
            if key[3] is None
            else connection.sql(_PRODUCTS[key[0]].format(options=options), params=key[1:3]).to_arrow_table(),
        )
        for key in stale
    ]


def store_catchments(connection: Connection, fitted: list[tuple[tuple[Any, ...], Any]], refit_id: int) -> None:
    """Replace the stored rows and versions with what `fit_catchments` gave, and drop those not asked for."""
    for (product, catchment_id, variant, version), rows in fitted:
        whose = "catchment_id = ? and variant = ?"
        connection.execute(f"delete from internal.{product} where {whose}", [catchment_id, variant])
        connection.execute(
            f"delete from internal.catchment_versions where product = ? and {whose}", [product, catchment_id, variant]
        )
        if rows is not None:
            connection.register("fresh", rows)
            connection.execute(
                f"insert into internal.{product} by name select *, ? as variant, ? as refit_id from fresh",
                [variant, refit_id],
            )
            connection.execute(
                "insert into internal.catchment_versions values (?, ?, ?, ?)", [product, catchment_id, variant, version]
            )
