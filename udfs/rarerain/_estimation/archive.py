"""A snapshot's annual maxima and descriptors, read into arrays once."""

import threading
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._estimation.bursts import BurstFinder
from rarerain._estimation.climate.series import WarmingSeries
from rarerain._settings import ARID_SHARE, Settings
from rarerain._sql import run
from rarerain._statistics.arrays import Floats
from rarerain._statistics.records import Places, Records
from rarerain._statistics.sliding import sliding_factors
from rarerain._statistics.spatial.fading import borrowed
from rarerain._statistics.spatial.sphere import locate, unit_vectors
from rarerain._store.reading import Snapshot


class Archive:
    """The records of one snapshot. Each duration is read when it is first needed, and made sliding if it is not."""

    def __init__(self, snapshot: Snapshot) -> None:
        # A function cannot query the connection that is calling it, so this one is for the archive alone.
        self._connection, self._sliding = snapshot.connection, snapshot.settings.sliding.factors
        self._lock = threading.RLock()
        self._snapshot, self.bursts = snapshot, BurstFinder(snapshot)
        self._records: dict[int, Records] = {}
        self.minutes: list[int] = [minutes for (minutes,) in run(self._connection, "queries/minutes_held").fetchall()]

    @cached_property
    def warming(self) -> WarmingSeries:
        """The observed warming and the scenarios, in kelvin."""
        return WarmingSeries.of(self._snapshot)

    def records(self, minutes: int, as_of: int | None = None) -> Records | None:
        """The maxima of a duration up to a year, or None if there are none."""
        if minutes not in self.minutes:
            return None
        with self._lock:
            if minutes not in self._records:
                self._records[minutes] = self._read(minutes)
        records = self._records[minutes]
        if as_of is not None:
            if records.years[0] > as_of:
                return None
            records = records.of_years(records.years[records.years <= as_of])
        return records.with_dry_years_apart(ARID_SHARE)

    def check_descriptors(self, settings: Settings, method: str) -> None:
        """Refuse to pool by a descriptor that no gauge has."""
        for name in filter(None, (getattr(section, "alike_in", "") for section in settings.bearing_on(method))):
            if name not in self._descriptors_by_spot["gauge"]:
                raise ArgumentError(
                    f"alike_in is {name!r}, but no gauge has such a descriptor. Load a gauges file with that column, "
                    "holding a number for each group, such as 1 for west and 2 for east."
                )

    def places(self, latitude: Floats, longitude: Floats, given: Mapping[str, float]) -> Places:
        """A place has the descriptors that are given, or those of a site at exactly that spot.

        Failing that it borrows those of gauges close by, with a certainty that fades with distance.
        """
        vectors, keys = unit_vectors(latitude, longitude), latitude + 1j * longitude
        descriptors, certainties = dict[str, Floats](), dict[str, Floats]()
        for name, (spots, values) in self._descriptors_by_spot["gauge"].items():
            descriptors[name], certainties[name] = borrowed(spots, values, vectors)
        for name, (spots, values) in self._descriptors_by_spot["site"].items():
            found = np.minimum(np.searchsorted(spots, keys), len(spots) - 1)
            descriptors[name] = np.where(spots[found] == keys, values[found], descriptors.get(name, np.nan))
            certainties[name] = np.where(spots[found] == keys, 1.0, certainties.get(name, 0.0))
        for name, value in given.items():
            descriptors[name], certainties[name] = np.full(len(keys), value), np.ones(len(keys))
        return Places(vectors, descriptors, certainties)

    @cached_property
    def _descriptors_by_spot(self) -> dict[str, dict[str, tuple[Any, Floats]]]:
        """By kind and name. Gauges' spots can be searched by distance, and sites' by their exact coordinates."""
        with self._lock:
            found = run(self._connection, "queries/spot_descriptors").fetchnumpy()
        tables: dict[str, dict[str, tuple[Any, Floats]]] = {"gauge": {}, "site": {}}
        for kind, name in set(zip(found["kind"], found["name"], strict=True)):
            rows = (found["kind"] == kind) & (found["name"] == name)
            north, east, values = (np.asarray(found[column])[rows] for column in ("latitude", "longitude", "value"))
            tables[kind][name] = locate(north, east) if kind == "gauge" else north + 1j * east, values
        return tables

    def _read(self, minutes: int) -> Records:
        gauges = run(self._connection, "queries/record_gauges", minutes=minutes).fetchnumpy()
        maxima = run(self._connection, "queries/record_maxima", minutes=minutes).fetchnumpy()
        held, ids = np.bincount(maxima["water_year"]) > 0, np.asarray(gauges["gauge_id"])
        cells = maxima["gauge"], (np.cumsum(held) - 1)[maxima["water_year"]]

        def table(values: Any, blank: object = np.nan) -> Any:
            filled = np.full((len(ids), held.sum()), blank)
            filled[cells] = values
            return filled

        depths_mm, factors = maxima["depth_mm"], None
        if self._sliding != "none" and not np.isnan(maxima["step_minutes"]).all():
            factors = sliding_factors(self._sliding, minutes, np.asarray(maxima["step_minutes"]))
            depths_mm = depths_mm * np.nan_to_num(factors, nan=1.0)
        return Records(
            duration_hours=minutes / 60,
            gauge_ids=ids,
            latitude=np.asarray(gauges["latitude"]),
            longitude=np.asarray(gauges["longitude"]),
            years=np.flatnonzero(held),
            depths_mm=table(depths_mm),
            flagged=table(maxima["flagged"], False),
            sliding_factors=None if factors is None else table(factors),
            days=None if np.isnan(maxima["day"]).all() else table(maxima["day"]),
            descriptors=self._gauge_descriptors(ids),
            stands_for_years=table(maxima["stands_for_years"]) if (maxima["stands_for_years"] > 0).any() else None,
        )

    def _gauge_descriptors(self, ids: Any) -> dict[str, Floats]:
        rows = {gauge_id: row for row, gauge_id in enumerate(ids)}
        descriptors: dict[str, Floats] = {}
        for name, gauge_id, value in self._connection.execute(
            "select name, id, value from snapshot.descriptors where kind = 'gauge'"
        ).fetchall():
            if gauge_id in rows:
                if name not in descriptors:
                    descriptors[name] = np.full(len(ids), np.nan)
                descriptors[name][rows[gauge_id]] = value
        return descriptors
