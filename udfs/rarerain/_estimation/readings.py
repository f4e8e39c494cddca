"""The readings of the gauges in and round an area, as one regular table."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import numpy as np

from rarerain._errors import ArgumentError
from rarerain._sql import run
from rarerain._statistics.areal.outline import Outline
from rarerain._statistics.arrays import Floats
from rarerain._store.reading import Snapshot

_MOST_CELLS = 60_000_000


class TooManyReadingsError(ArgumentError):
    """The table of gauges by times would be too large to hold in memory."""


@dataclass(frozen=True)
class Readings:
    """The readings of some gauges at one step, with the gauges' positions in km on the area's own plane."""

    gauge_ids: Any
    gauges_km: Floats
    step_hours: int
    starts: Any
    """The start of each row's day or hour. A daily reading belongs to its reading_day."""
    depths_mm: Floats
    """A row for each time and a column for each gauge. NaN where it did not report."""

    def up_to(self, last_day: date) -> Self | None:
        """Without later times, and the gauges that had not begun."""
        times = self.starts.astype("datetime64[D]") <= np.datetime64(last_day)
        if not (begun := ~np.isnan(self.depths_mm[times]).all(axis=0)).any():
            return None
        kept = self.gauge_ids[begun], self.gauges_km[begun], self.step_hours, self.starts[times]
        return type(self)(*kept, self.depths_mm[times][:, begun])

    @classmethod
    def near(cls, snapshot: Snapshot, outline: Outline, buffer_km: float, step_hours: int) -> Self | None:
        """The readings of every gauge within `buffer_km` of an outline, or None if there are none."""
        with snapshot.connection.cursor() as connection:
            gauges = connection.execute(
                "select gauge_id, latitude, longitude from gauges where latitude is not null order by all"
            ).fetchnumpy()
            gauges_km = outline.project(gauges["latitude"], gauges["longitude"])
            near = np.flatnonzero(outline.distances_km(gauges_km) <= buffer_km)
            ids = np.asarray(gauges["gauge_id"])[near]
            found = run(connection, "queries/regular_readings", ids=ids.tolist(), step_hours=step_hours).fetchnumpy()
        if not len(found["slot"]):
            return None
        (kept, column), slots = (
            np.unique(found["gauge"], return_inverse=True),
            np.arange(found["slot"].min(), found["slot"].max() + 1),
        )
        if len(slots) * len(kept) > _MOST_CELLS:
            raise TooManyReadingsError(
                f"{len(kept):,} gauges by {len(slots):,} times is above the limit of {_MOST_CELLS:,} values. "
                "Choose a smaller area or buffer_km."
            )
        depths_mm = np.full((len(slots), len(kept)), np.nan)
        depths_mm[found["slot"] - slots[0], column] = found["depth_mm"]
        return cls(
            ids[kept], gauges_km[near[kept]], step_hours, (slots * step_hours).astype("datetime64[h]"), depths_mm
        )
