"""What a refit would have to fit, and why.

Each curve records how far it looked for gauges. It is stale when a record within that reach differs from
what the last refit saw, or when its site, its settings or its method's version have changed. The curves of
one site and method are fitted together.
"""

import hashlib
from dataclasses import dataclass

from rarerain._refit.catchments import count_stale_catchments
from rarerain._refit.warming import warming_basis
from rarerain._registry import ALL_METHODS, SHARED_VERSION
from rarerain._settings import Settings
from rarerain._sql import Connection, run, scalar, script
from rarerain._store.reading import Snapshot
from rarerain._store.schema import CHECKS_VERSION

# Raise this with any change to how curves are cut into stored pieces.
_PIECES_VERSION = 1

RECORDS_CHANGED = "records changed"
SOME_ARE_STALE = "Some of these estimates are stale. `rarerain refit` updates them."


@dataclass(frozen=True)
class Staleness:
    """How many curves and catchments a refit would fit, keep and remove."""

    minutes: list[int]
    """The durations that a refit gives."""
    stale_curves: dict[str, int]
    """By reason."""
    current_curves: int
    retired_curves: int
    stale_catchments: int

    @property
    def is_current(self) -> bool:
        """Whether a refit would have nothing to fit and nothing to remove."""
        return not self.stale_curves and not self.retired_curves and not self.stale_catchments


def find_stale(snapshot: Snapshot, full: bool = False) -> Staleness:
    """Count what is stale, and leave the details in temporary tables: `records`, `stale`, `retired`, `outdated`."""
    connection, settings = snapshot.connection, snapshot.settings
    held = [minutes for (minutes,) in run(connection, "queries/minutes_held").fetchall()]
    minutes = sorted({round(hours * 60) for hours in settings.estimates.durations_hours} or held) if held else []
    methods = settings.methods_refitted if held else []
    warming = warming_basis(snapshot)
    bases = [_basis(method, settings, held, warming) for method in methods]
    limits = settings.limits
    run(
        connection,
        "refit/compare",
        methods=methods,
        bases=bases,
        gauges_are_sites=settings.refit.gauges_are_sites,
        limit_kinds=list(limits.stored_for),
        limit_ids=list(limits.stored_for_ids),
        limit_basis=f" {limits.level} {limits.resamples} {limits.seed}",
    )
    for (duration,) in run(connection, "refit/changed_durations").fetchall():
        _find_reached(connection, duration, settings.index.min_years)
    run(connection, "refit/stale", full=full, checks_version=CHECKS_VERSION)
    reasons = run(connection, "refit/stale_reasons").fetchall()
    current = scalar(connection, "select count(*) from wanted") - sum(count for _, count in reasons)
    return Staleness(
        minutes,
        {reason: count * len(minutes) for reason, count in reasons},
        current * len(minutes),
        scalar(connection, script("refit/count_retired")),
        count_stale_catchments(snapshot, full),
    )


def _basis(method: str, settings: Settings, held_minutes: list[int], warming: tuple[object, ...]) -> str:
    """A digest of all that a method's results depend on, but for the site and the records."""
    parts = (
        ALL_METHODS[method].version,
        SHARED_VERSION,
        _PIECES_VERSION,
        settings.bearing_on(method),
        held_minutes,
        *warming,
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _find_reached(connection: Connection, minutes: int, index_min_years: int) -> None:
    import numpy as np

    from rarerain._arrow import table
    from rarerain._statistics.spatial.reach import Searches, causes_in_reach
    from rarerain._statistics.spatial.sphere import locate, unit_vectors

    changed = connection.execute("from changed_records where duration_minutes = ?", [minutes]).fetchnumpy()
    curves = run(connection, "refit/searches", minutes=minutes).fetchnumpy()
    load_ids, causes = np.unique(changed["load_id"], return_inverse=True)
    places = unit_vectors(curves["latitude"], curves["longitude"])
    locations, years = locate(changed["latitude"], changed["longitude"]), np.array(changed["years"], np.int64)
    searches = (
        Searches(places, np.array(curves["search_km"]), np.array(curves["search_min_years"], np.int64)),
        Searches(places, np.array(curves["index_search_km"]), np.full(len(places), index_min_years)),
    )
    for search in searches:
        curve, cause = np.divmod(causes_in_reach(search, locations, years, causes, len(load_ids)), len(load_ids))
        connection.register("pairs", table({"curve": curves["rowid"][curve], "load_id": load_ids[cause]}, "bigint"))
        run(connection, "refit/add_reached")
