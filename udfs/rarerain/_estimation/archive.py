"""A snapshot's annual maxima, read into arrays once."""

import threading
from typing import Any

import numpy as np

from rarerain._sql import run
from rarerain._statistics.records import Records
from rarerain._store.reading import Snapshot


class Archive:
    def __init__(self, snapshot: Snapshot) -> None:
        # A function cannot query the connection that is calling it, so this one is for the archive alone.
        self._connection = snapshot.connection
        self._lock = threading.Lock()
        self._records: dict[int, Records] = {}
        held = self._connection.execute(
            "select distinct duration_minutes from snapshot.internal.usable_maxima order by 1"
        )
        self.minutes: list[int] = [minutes for (minutes,) in held.fetchall()]

    def records(self, minutes: int, as_of: int | None = None) -> Records | None:
        """The maxima of a duration up to a year, or None if there are none."""
        if minutes not in self.minutes:
            return None
        with self._lock:
            if minutes not in self._records:
                self._records[minutes] = self._read(minutes)
        records = self._records[minutes]
        if as_of is None:
            return records
        return records.of_years(records.years <= as_of) if records.years[0] <= as_of else None

    def _read(self, minutes: int) -> Records:
        gauges = run(self._connection, "queries/record_gauges", minutes=minutes).fetchnumpy()
        maxima = run(self._connection, "queries/record_maxima", minutes=minutes).fetchnumpy()
        held = np.bincount(maxima["water_year"]) > 0
        cells = maxima["gauge"], (np.cumsum(held) - 1)[maxima["water_year"]]

        def table(column: str, blank: object) -> Any:
            values = np.full((len(gauges["gauge_id"]), held.sum()), blank)
            values[cells] = maxima[column]
            return values

        return Records(
            duration_hours=minutes / 60,
            gauge_ids=np.asarray(gauges["gauge_id"]),
            latitude=np.asarray(gauges["latitude"]),
            longitude=np.asarray(gauges["longitude"]),
            years=np.flatnonzero(held),
            depths_mm=table("depth_mm", np.nan),
            flagged=table("flagged", False),
        )
