"""Finding storms in a store's daily readings."""

from typing import Any

import numpy as np

from rarerain._errors import RarerainError
from rarerain._sql import rows, run, scalar
from rarerain._statistics.areal.depth_area import depth_area
from rarerain._statistics.sliding import sliding_factors
from rarerain._statistics.spatial.plane import Plane
from rarerain._store.reading import Snapshot

_MOST_CANDIDATES = 50_000


def observed_storms(
    snapshot: Snapshot, threshold_mm: float, days: int, radius_km: float
) -> tuple[list[dict[str, Any]], int]:
    """Rows of a catalogue, and the years that it covers. Depths take the same sliding factor as maxima do."""
    from rarerain._functions.connection import connect_to

    connection, source = connect_to(snapshot), snapshot.settings.sliding.factors
    factor = 1.0 if source == "none" else float(sliding_factors(source, days * 1440, np.array(1440.0)))
    candidates = rows(run(connection, "storms/candidates", days=days, factor=factor, threshold_mm=threshold_mm))
    if not 0 < len(candidates) <= _MOST_CANDIDATES:
        raise RarerainError(
            f"{len(candidates):,} daily totals reach threshold_mm. Load daily readings, and choose a depth "
            "that a few storms a year pass."
        )
    found = []
    for centre in _distinct(candidates, days, radius_km):
        plane = Plane(centre["latitude"], centre["longitude"])
        totals = run(
            connection, "storms/totals", last_day=centre["last_day"], **vars(plane), radius_km=radius_km
        ).fetchnumpy()
        latitude, longitude, totals_mm = map(np.array, totals.values())
        areas, depths = depth_area(plane, radius_km, latitude, longitude, np.minimum(totals_mm, centre["total_mm"]))
        about = {
            "storm_id": f"{centre['last_day']} {centre['gauge_id']}",
            "occurred_on": centre["last_day"],
            **vars(plane),
        }
        found += [
            about | {"area_km2": float(area), "depth_mm": float(depth)}
            for area, depth in zip([0, *areas], [centre["total_mm"], *depths], strict=True)
        ]
    return found, scalar(connection, "select count(*) from dense_years")


def _distinct(wettest_first: list[dict[str, Any]], days: int, radius_km: float) -> list[dict[str, Any]]:
    """Leave out each total that is near a larger one in both place and time."""
    kept: list[dict[str, Any]] = []
    by_day: dict[int, list[Plane]] = {}
    for total in wettest_first:
        day, place = total["last_day"].toordinal(), (np.array([total["latitude"]]), np.array([total["longitude"]]))
        rivals = (plane for near in range(day - days, day + days + 1) for plane in by_day.get(near, []))
        if all(np.linalg.norm(plane.project(*place)) > 2 * radius_km for plane in rivals):
            kept.append(total)
            by_day.setdefault(day, []).append(Plane(total["latitude"], total["longitude"]))
    return kept
