"""Loading a million simulated readings in each layout, against the plain one, and then ten million."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Figure, in_turns, ratio
from benchmarks.loading import load_seconds
from benchmarks.networks import new_folder
from tests.readers import layouts

GAUGES = {"D": 100, "h": 10, "5min": 4}
MEASURED = {
    "D": (layouts.days_across, layouts.months_across, layouts.years_across, layouts.day_of_year, layouts.wet_days),
    "h": (layouts.hours_across, layouts.local_time, layouts.late_stamps, layouts.netcdf),
    "5min": (layouts.tips,),
}


def saved(layout, rows: pd.DataFrame, copies: int) -> Path:
    """Each copy has gauges of its own."""
    path = new_folder() / "readings"
    if layout is layouts.netcdf:
        return layout(path, pd.concat(rows.assign(gauge_id=f"{copy}" + rows.gauge_id) for copy in range(copies)))
    top, _, body = layouts.Style().saved(layout(rows, layouts.Style())).partition(b"\nG")
    path.write_bytes(top + b"".join((b"\nG" + body).replace(b"\nG", b"\n%dG" % copy) for copy in range(copies)))
    return path


def run() -> Iterator[Figure]:
    for step, measured in MEASURED.items():
        gauges = [f"G{number}" for number in range(GAUGES[step])]
        rows = layouts.record(step, 1_000_000 // len(gauges), gauges=gauges, missing=0)
        plain = saved(layouts.by_date if step == "D" else layouts.by_stamp, rows, 1)
        for layout in measured:
            name, options = layout.__name__.replace("_", " ").capitalize(), layouts.LAYOUTS.get(layout, ("", {}))[1]
            timers = (
                partial(load_seconds, saved(layout, rows, 1), len(rows), **options),
                partial(load_seconds, plain, len(rows)),
            )
            own, plainly = in_turns(*timers, rounds=3)
            yield ratio(f"{name}, against the plain layout", own, plainly, "times as long", at_most=3)
            large = saved(layout, rows, 10)
            tenfold = np.array([load_seconds(large, 10 * len(rows), **options)])
            large.unlink()
            yield ratio(
                f"{name}, ten times the readings", tenfold, np.median(own, keepdims=True), "times as long", at_most=12
            )
