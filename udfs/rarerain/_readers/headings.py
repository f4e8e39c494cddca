"""What people call their columns, and the units that they write beside the names."""

import re
import unicodedata
from typing import NamedTuple

from rarerain._readers.units import MINUTES_PER_UNIT, MM_PER_UNIT, names_a_scale, unit_of

# Within a role, an earlier name wins where a table has two.
_NAMES = {
    "gauge_id": (
        "gauge id, gage id, station id, stn id, gauge no, gauge number, station no, station number, station code, "
        "gauge code, rain gauge, gauge, gage, station, stn"
    ),
    "site_id": "site id, site no, site number, site code, site",
    "id": "id, code",
    "name": "name, gauge name, station name, site name",
    "latitude": "latitude, lat",
    "longitude": "longitude, lon, long, lng",
    "elevation": "elevation, elev, altitude, alt",
    "mean_annual": "mean annual, mean annual rainfall, mean annual precipitation, saar",
    "year": "water year, hydrological year, hydrologic year, wy, year, yr",
    "duration": "duration, dur",
    "step": "step, time step, interval",
    "span": (
        "span, days accumulated, accumulated days, accumulation days, days of accumulation, number of days, "
        "no of days, accumulation period, accumulation, days, period"
    ),
    "unit": "unit, units",
    "quality": (
        "rainfall quality, rain quality, precipitation quality, quality, data quality, quality flag, quality code, "
        "qc flag, qc code, qc, qa, q flag, flag, flags, validity, status"
    ),
    "depth": (
        "depth, rainfall depth, annual maximum, annual maxima, annual max, amax, ams, annual maximum rainfall, "
        "max rainfall, maximum rainfall, rainfall amount, daily rainfall, hourly rainfall, rainfall, rain, "
        "precipitation, precip, prcp, amount, maximum, max, value"
    ),
    "date": "occurred on, date, date time, timestamp",
    "ends_at": "ends at, end time",
    "starts_at": "starts at, start time, start date",
    "time": "time, hour",
    "minute": "minute",
    "month": "month",
    "day": "day",
}
_ROLES = {
    name.replace(" ", ""): (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split(", "))
}

_BRACKETED = re.compile(r"(.*?)[(\[]([^)\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_,]+in)?[\s_,]+([^\s_,]+)")


class Heading(NamedTuple):
    text: str
    """The name without its unit."""
    role: str | None
    rank: int
    unit: str | None
    """One of the known units, or else whatever stood in brackets."""
    cell: str
    """All of it."""

    @property
    def names_depth_unit(self) -> bool:
        return self.unit in MM_PER_UNIT or names_a_scale(self.unit or "")

    def is_called(self, *names: str) -> bool:
        return _key(self.text) in map(_key, names)


def heading_of(cell: str) -> Heading:
    text, unit = unicodedata.normalize("NFC", cell).strip().lstrip("#\ufeff").strip()[:200], None
    whole = text
    if _key(text) not in _ROLES or text.endswith((")", "]")):
        if found := _BRACKETED.fullmatch(text):
            text, unit = found[1].strip(" _"), unit_of(found[2]) or found[2]
        elif (found := _LAST_WORD.fullmatch(text)) and unit_of(found[2]) and _takes_unit(found[1], found[2]):
            text, unit = found[1], unit_of(found[2])
    role, rank = _ROLES.get(_key(text), (None, 0))
    if _key(text) == "accumulation" and unit not in MINUTES_PER_UNIT:
        role = None
    return Heading(text, role, rank, unit, whole)


def _takes_unit(name: str, word: str) -> bool:
    """Keeps the names of wide tables' columns whole: `24 h` is a duration, and `Mill D` a gauge."""
    return _key(name) in _ROLES or unit_of(word) == "mm" or word.lower() in ("in", "inches")


def _key(name: str) -> str:
    return re.sub(r"[\s_.\-]", "", unicodedata.normalize("NFKC", name)).lower()
