"""Factors from maxima of fixed reading intervals to those of a window that slides freely."""

import numpy as np

from rarerain._statistics.arrays import Floats

# By the number of reading intervals in the duration. Between these, and on to 1 at twelve intervals,
# they are interpolated in the log of that number.
_HANDBOOK_HOURLY = {1: 1.16, 2: 1.08, 4: 1.03, 8: 1.01}
_DAILY = {
    "handbook": {1: 1.16, 2: 1.11, 4: 1.05, 8: 1.01},
    "bureau": {1: 1.15, 2: 1.11, 3: 1.07, 4: 1.05, 5: 1.04, 6: 1.03, 7: 1.02},
}


def sliding_factors(source: str, duration_minutes: int, step_minutes: Floats) -> Floats:
    """Give the factor that turns a maximum of fixed readings into that of a sliding window.

    `source` is "handbook" for the Flood Estimation Handbook's factors, or "bureau" for the Bureau of Meteorology's. The
    Bureau gives none for steps under a day, so the Handbook's serve. The factor is NaN where the step is NaN, and 1
    where it is 0.
    """
    log_intervals = np.log(duration_minutes / np.maximum(step_minutes, 1e-3))
    daily, hourly = (
        np.interp(log_intervals, np.log([*table, 12]), [*table.values(), 1.0])
        for table in (_DAILY[source], _HANDBOOK_HOURLY)
    )
    return np.where(step_minutes >= 1440, daily, hourly)
