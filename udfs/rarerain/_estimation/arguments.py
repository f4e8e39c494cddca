"""Checks on arguments. NaN stands for NULL here, and passes: the caller has refused real NaNs."""

import numpy as np
from numpy.typing import ArrayLike

from rarerain._errors import ArgumentError
from rarerain._statistics.arrays import Flags, Floats


def check_place(latitude: ArrayLike, longitude: ArrayLike) -> None:
    """Refuse a latitude beyond 90 degrees, or a longitude beyond 180."""
    _refuse(
        np.abs(latitude) > 90,
        latitude,
        "latitude must be from -90 to 90",
        " Latitude comes before longitude.",
    )
    _refuse(np.abs(longitude) > 180, longitude, "longitude must be from -180 to 180", " West is negative.")


def check_return_period(years: ArrayLike) -> None:
    """Refuse a return period that is infinite, or of one year or less."""
    _refuse(
        np.less_equal(years, 1) | np.isinf(years),
        years,
        "return_period must be a number of years above 1",
        " A storm that comes once a year is 1EY, which a table or a hyetograph takes."
        * bool(np.any(np.equal(years, 1))),
    )


def check_depth(depth_mm: ArrayLike) -> None:
    """Refuse a depth that is negative or infinite."""
    _refuse(np.less(depth_mm, 0) | np.isinf(depth_mm), depth_mm, "depth_mm must be a number from 0 up")


def whole_minutes(duration_hours: ArrayLike) -> Floats:
    """Durations in hours as the nearest whole minutes. Any under a minute or over a year is refused."""
    minutes = np.rint(np.multiply(duration_hours, 60.0))
    _refuse(
        (minutes < 1) | (minutes > 366 * 1440),
        duration_hours,
        "duration_hours must be from a minute to a year",
    )
    return minutes


def check_year(as_of: float | None) -> int | None:
    """The last water year to use, as an integer. None stands for all years."""
    if as_of is not None and not (1000 <= as_of <= 9999 and as_of == int(as_of)):
        raise ArgumentError(f"as_of must be a water year such as 1990, not {as_of:g}.")
    return None if as_of is None else int(as_of)


def _refuse(wrong: Flags, values: ArrayLike, rule: str, hint: str = "") -> None:
    if np.any(wrong):
        raise ArgumentError(f"{rule}, not {np.atleast_1d(values)[np.atleast_1d(wrong)][0]:g}.{hint}")
