"""The heaviest bursts in the readings of the gauges near a place, each gauge's found once."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rarerain._sql import rows, run
from rarerain._statistics.arrays import Floats, Ints
from rarerain._statistics.hyetographs.bursts import APART_MINUTES, heaviest_bursts
from rarerain._statistics.spatial.sphere import Locations, locate, nearest
from rarerain._store.reading import Snapshot
from rarerain._terms.typed import MOST_A_YEAR

FEWEST_YEARS, MOST_GAUGES, RADIUS_KM = 5, 5, 100.0
HEAVY_PER_YEAR = 2


@dataclass(frozen=True)
class Record:
    """A gauge's readings of one step, in its complete years."""

    gauge_id: str
    step_minutes: int
    latitude: float
    longitude: float
    years: tuple[int, ...]
    doubted_years: tuple[int, ...]


class Series(NamedTuple):
    """A gauge's readings in mm at regular steps. `first_slot` counts the steps from 1970 to the first."""

    first_slot: int
    depths_mm: Floats
    """NaN where there is no reading."""
    trusted_mm: Floats
    """NaN where a reading is doubted too."""


@dataclass(frozen=True)
class GaugeBursts:
    """A gauge's separate bursts of one duration, heaviest first."""

    years: float
    """The time that was watched."""
    depths_mm: Floats
    starts: Ints
    """In minutes from 1970."""
    heavy_readings: Floats
    """A row for each of the heaviest, which are two a year."""


class BurstFinder:
    """Finds the heaviest bursts in a snapshot's readings, and remembers those found most lately."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._lock = snapshot, threading.RLock()
        self._held = lru_cache(64)(self._read_records)
        self._usable = lru_cache(256)(self._choose_records)
        self._series = lru_cache(MOST_GAUGES)(self._read_series)
        self._bursts = lru_cache(2048)(self._find_bursts)

    def near(self, place: Floats, minutes: int, fewest_steps: int, as_of: int | None) -> dict[Record, float]:
        """The nearest records whose step goes into the duration at least so many times, with their distances in km."""
        records, locations = self._usable(minutes, fewest_steps, as_of)
        if locations is None:
            return {}
        found = nearest(locations, place, MOST_GAUGES, RADIUS_KM)
        return {records[index]: float(km) for index, km in zip(*found, strict=True)}

    def bursts(self, record: Record, minutes: int, trusting: bool = False) -> GaugeBursts:
        """The heaviest separate totals in mm over a sliding window of so many minutes, about twelve a year.

        With `trusting`, doubted readings and years are left out.
        """
        with self._lock:
            return self._bursts(record, minutes, trusting)

    def _read_records(self, as_of: int | None) -> list[Record]:
        with self._snapshot.connection.cursor() as connection:
            found = rows(run(connection, "queries/complete_years", as_of=as_of, fewest_years=FEWEST_YEARS))
        for row in found:
            row |= {name: tuple(row[name]) for name in ("years", "doubted_years")}
        return [Record(**row) for row in found]

    def _choose_records(
        self, minutes: int, fewest_steps: int, as_of: int | None
    ) -> tuple[list[Record], Locations | None]:
        """Of a gauge's records that would serve, the longest, and then the finest."""
        chosen = {
            record.gauge_id: record
            for record in sorted(self._held(as_of), key=lambda record: (len(record.years), -record.step_minutes))
            if not minutes % record.step_minutes and minutes >= fewest_steps * record.step_minutes
        }
        records = [chosen[gauge_id] for gauge_id in sorted(chosen)]
        where = (np.array([getattr(record, name) for record in records]) for name in ("latitude", "longitude"))
        return records, locate(*where) if records else None

    def _read_series(self, record: Record) -> Series:
        with self._snapshot.connection.cursor() as connection:
            found = run(connection, "queries/gauge_readings", **vars(record)).fetchnumpy()
        first = int(found["slot"].min()) if len(found["slot"]) else 0
        depths_mm, trusted_mm = np.full((2, np.max(found["slot"] - first, initial=0) + 1), np.nan)
        depths_mm[found["slot"] - first] = found["depth_mm"]
        trusted_mm[found["slot"] - first] = np.where(found["is_doubted"], np.nan, found["depth_mm"])
        return Series(first, depths_mm, trusted_mm if found["is_doubted"].any() else depths_mm)

    def _find_bursts(self, record: Record, minutes: int, trusting: bool) -> GaugeBursts:
        series, step = self._series(record), record.step_minutes
        if trusting and series.trusted_mm is series.depths_mm:
            return self._bursts(record, minutes, False)
        depths_mm, steps = series.trusted_mm if trusting else series.depths_mm, minutes // step
        years = np.count_nonzero(~np.isnan(depths_mm)) * step / (1440 * self._snapshot.settings.year.season_days)
        apart = max(steps, -(-APART_MINUTES // step))
        starts, totals = heaviest_bursts(depths_mm, steps, apart, int(MOST_A_YEAR * years) + 2)
        heavy = starts[: round(HEAVY_PER_YEAR * years), None] + np.arange(steps)
        return GaugeBursts(years, totals, (series.first_slot + starts) * step, depths_mm[heavy])
