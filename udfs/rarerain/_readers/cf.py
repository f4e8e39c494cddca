"""NetCDF files, and the names, units and times of their variables, as the CF conventions write them."""

import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, cast

import numpy as np

from rarerain._errors import RarerainError
from rarerain._readers.job import Job
from rarerain._readers.source import Source
from rarerain._readers.units import EITHER_UNIT, MM_PER_UNIT, unit_of
from rarerain._statistics.arrays import Floats

LEAST_FILL = 1e15

_RAIN = re.compile(r"precip|rain|^(prcp|pr|rr|tp|ppt)$")
_NOT_RAIN = re.compile(r"flag|qc|quality|status|durat|type|error|uncert|count|snow|prob")
_UNIT = re.compile(r"(mm|kg ?m-2|kg/m2|cm|m|in|inch|inches|millimet[a-z]+)(?: ?/ ?([a-z]+)| ([a-z]+)-1| per ([a-z]+))?")
_SECONDS = {
    "s": 1,
    "sec": 1,
    "second": 1,
    "min": 60,
    "minute": 60,
    "h": 3600,
    "hr": 3600,
    "hour": 3600,
    "d": 86_400,
    "day": 86_400,
}


@contextmanager
def opened(source: Source, job: Job) -> Iterator[Any]:
    """The file as a netCDF4 dataset. What the library raises while it is in use becomes an InputError."""
    with job.needing("netcdf", "NetCDF"), warnings.catch_warnings(action="ignore"):
        import netCDF4
    warnings.filterwarnings("ignore", module=__package__)  # It remarks on attributes that it cannot apply.
    content = None if source.plain_path else b"".join(source.blocks())
    try:
        with netCDF4.Dataset(source.plain_path or "packed.nc", memory=content) as dataset:
            # The library reads a classic file that is cut short as if it ended in zeros.
            size = source.stored_bytes if content is None else len(content)
            if (
                source.head.startswith(b"CDF")
                and sum(one.size * one.dtype.itemsize for one in dataset.variables.values()) > size
            ):
                raise job.error("the NetCDF file is cut short. Get a fresh copy.")
            yield dataset
    except (OSError, RuntimeError, ValueError, TypeError, LookupError, ArithmeticError, AttributeError) as error:
        if isinstance(error, RarerainError):
            raise
        raise job.error(f"the NetCDF file is damaged, or does not follow the CF conventions ({error}).") from None


def named_as_rain(variables: Collection[Any]) -> list[str]:
    """By their standard names, or else their own, or else their long ones."""

    def is_rain(variable: Any, words: str) -> bool:
        return bool(variable.ndim and _RAIN.search(words.lower()) and not _NOT_RAIN.search(words.lower()))

    return (
        [one.name for one in variables if is_rain(one, said(one, "standard_name"))]
        or [one.name for one in variables if is_rain(one, one.name)]
        or [one.name for one in variables if is_rain(one, said(one, "long_name"))]
    )


def said(variable: Any, attribute: str) -> str:
    """A variable's attribute as stripped text, which is empty if it has no such attribute."""
    return str(getattr(variable, attribute, "")).strip()


def numbers_of(values: Any) -> Floats:
    """A plain array of floats, with NaN for the masked values."""
    return np.ma.filled(np.ma.asarray(values).astype(np.float64), np.nan)


def clock_of(bounds: Any, time: Any) -> Any:
    """The variable whose units apply to the bounds of times. CF says the time's, but xarray may give them their own."""
    return bounds if " since " in said(bounds, "units") else time


def moments_of(numbers: Floats, time: Any, job: Job) -> Any:
    """Values of a time variable, to the second. NaN gives NaT."""
    import netCDF4

    calendar = said(time, "calendar").lower() or "standard"
    if calendar == "julian":  # Satellite products say so of ordinary dates, and since 1901 the leap years agree.
        calendar = "standard"
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise job.error(f"its calendar is {calendar[:30]}, as of a climate model. Gauges keep the real one.")
    known = np.isfinite(numbers)
    if not known.any():
        return np.full(len(numbers), "NaT", "datetime64[us]")
    first = float(np.floor(numbers[known].min()))
    units = said(time, "units")
    origin, after = cast(Any, netCDF4.num2date([first, first + 1], units, calendar))
    seconds = np.round(np.where(known, numbers - first, 0) * ((after - origin) / timedelta(seconds=1)))
    if not (origin.year >= 1600 and seconds.max() < (9999 - origin.year) * 365 * 86_400):
        raise job.error(f"the times in {time.name} are outside the calendar. Check their units.")
    moments = np.datetime64(origin.isoformat(), "us") + seconds.astype("timedelta64[s]")
    return np.where(known, moments, np.datetime64("NaT", "us"))


def unit_of_rain(rain: Any, job: Job) -> tuple[float, int | None]:
    """The mm in its unit of depth, and for a rate the seconds in its unit of time."""
    written = said(rain, "units")
    text = re.sub(r"\^|\*\*", "", written.lower()).replace(".", " ") if written else job.options.units
    job.understood["depths in"] = written or text
    if text in MM_PER_UNIT:
        return MM_PER_UNIT[text], None
    found = _UNIT.fullmatch(text)
    per = found and (found[2] or found[3] or found[4])
    if not found or (per and per not in _SECONDS and per.removesuffix("s") not in _SECONDS):
        cause = (
            f"is in {written[:30]!r}, not a unit of rainfall. Correct it" if written else "names no unit. Give --units"
        )
        raise job.error(f"{rain.name} {cause}.", fixes=() if written else EITHER_UNIT)
    mm = 1000 if found[1] == "m" else MM_PER_UNIT.get(unit_of(found[1]) or "mm", 1)
    return mm, (_SECONDS.get(per) or _SECONDS[per.removesuffix("s")]) if per else None
