"""Finding storms in a store's daily readings."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np

from rarerain._errors import RarerainError
from rarerain._sql import Connection, rows, run, scalar
from rarerain._statistics.areal.depth_area import FEWEST_GAUGES
from rarerain._statistics.arrays import Floats
from rarerain._statistics.sliding import sliding_factors
from rarerain._statistics.spatial.plane import Plane
from rarerain._statistics.transposition.centres import Grid
from rarerain._statistics.transposition.watching import WATCHED_KM, Ground, cell_areas_km2, depth_area_of_cells
from rarerain._store.reading import Snapshot

_MOST_CANDIDATES = 50_000
_DAYS_SAMPLED = 100

Total = dict[str, Any]


def observed_storms(
    snapshot: Snapshot, threshold_mm: float, days: int, reach_km: float
) -> tuple[list[dict[str, Any]], int, Ground]:
    """Rows of a catalogue, and the years and ground that it covers. Depths take the sliding factor, as maxima do."""
    from rarerain._sql_functions.connection import connect_to

    connection, source = connect_to(snapshot), snapshot.settings.sliding.factors
    factor = 1.0 if source == "none" else float(sliding_factors(source, days * 1440, np.array(1440.0)))
    candidates = rows(run(connection, "storms/candidates", days=days, factor=factor, threshold_mm=threshold_mm))
    if not 0 < len(candidates) <= _MOST_CANDIDATES:
        raise RarerainError(
            f"{len(candidates):,} daily totals reach threshold_mm. Load daily readings, and choose a depth "
            "that a few storms a year pass."
        )
    network, found = _Network(connection), []
    for centre, greater in _distinct(candidates, days, reach_km):
        areas, depths = network.depth_area(centre, greater, days, reach_km)
        about = {name: centre[name] for name in ("latitude", "longitude")}
        about |= {"storm_id": f"{centre['last_day']} {centre['gauge_id']}", "occurred_on": centre["last_day"]}
        found += [
            about | {"area_km2": float(area), "depth_mm": min(float(depth), centre["total_mm"])}
            for area, depth in zip([0, *areas], [centre["total_mm"], *depths], strict=True)
        ]
    return found, scalar(connection, "select count(*) from dense_years"), network.ground()


class _Network:
    """The gauges of the temporary table `totals`."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        places = connection.execute("select latitude, longitude from totalled order by gauge").fetchnumpy()
        self._latitude, self._longitude = map(np.array, places.values())
        self._points_km = Grid.round(self._latitude, self._longitude).project(self._latitude, self._longitude)

    def ground(self) -> Ground:
        """Each gauge's mean cell, over days spread through the years."""
        sampled = run(self._connection, "storms/sampled_days", count=_DAYS_SAMPLED).fetchall()
        areas_km2, days = np.zeros((2, len(self._points_km)))
        for (gauges,) in sampled:
            areas_km2[gauges] += cell_areas_km2(self._points_km[gauges])
            days[gauges] += 1
        ground = Ground(self._latitude, self._longitude, areas_km2 / np.maximum(days, 1), days / len(sampled))
        return ground.where(days > 0)

    def depth_area(self, centre: Total, greater: list[Total], days: int, reach_km: float) -> tuple[Floats, Floats]:
        """Each gauge gives its greatest total within `days`, unless a greater storm has that.

        Observers read at different hours, and storms move, so one storm's rain is often booked to two dates.
        """
        span = [centre["last_day"] + timedelta(offset) for offset in (-days, days)]
        query = "select gauge, last_day, total_mm from totals where last_day between ? and ?"
        gauge, last_day, total_mm = map(np.array, self._connection.execute(query, span).fetchnumpy().values())
        for other in greater:
            is_then = np.abs(last_day - np.datetime64(other["last_day"])) <= np.timedelta64(days, "D")
            total_mm[is_then & (self._away_km(other)[gauge] <= reach_km)] = 0
        totals_mm, away_km = np.full(len(self._points_km), -1.0), self._away_km(centre)
        np.maximum.at(totals_mm, gauge, total_mm)
        near = (totals_mm >= 0) & (away_km <= reach_km + 2 * WATCHED_KM)
        inside = away_km[near] <= reach_km
        if inside.sum() < FEWEST_GAUGES:
            return np.empty(0), np.empty(0)
        return depth_area_of_cells(cell_areas_km2(self._points_km[near])[inside], totals_mm[near][inside])

    def _away_km(self, total: Total) -> Floats:
        return np.hypot(*Plane(total["latitude"], total["longitude"]).project(self._latitude, self._longitude).T)


def _distinct(wettest_first: list[Total], days: int, reach_km: float) -> Iterator[tuple[Total, list[Total]]]:
    """Each total that is not near a greater storm's centre in both place and time, with the greater storms of then."""
    by_day: dict[date, list[Total]] = {}
    for total in wettest_first:
        day, plane = total["last_day"], Plane(total["latitude"], total["longitude"])
        greater = [
            other for offset in range(-2 * days, 2 * days + 1) for other in by_day.get(day + timedelta(offset), [])
        ]
        rivals = np.array(
            [(one["latitude"], one["longitude"]) for one in greater if abs((one["last_day"] - day).days) <= days]
        )
        if not len(rivals) or np.hypot(*plane.project(*rivals.T.copy()).T).min() > reach_km:
            yield total, greater
            by_day.setdefault(day, []).append(total)
