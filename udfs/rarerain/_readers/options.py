"""What a user can say about a file that does not say it itself."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rarerain._errors import ArgumentError, one_of
from rarerain._readers.units import MM_PER_UNIT
from rarerain._readers.vocabulary import ROLES
from rarerain._settings.section import Section, setting

DENIABLE = ("cumulative", "absent_is_dry")
"""The options for which saying no is not the same as saying nothing."""


@dataclass(frozen=True)
class ReadOptions(Section):
    """Each is also a flag of `rarerain load`. An empty or zero value means that it was not given."""

    column: tuple[str, ...] = setting(
        (),
        "What a column holds, as in depth=catch. ROLE is gauge_id, date, time, depth, latitude, longitude, quality "
        "or another in the manual. NAME is its heading, or its number from 1. Repeat this for each.",
    )
    missing: tuple[str, ...] = setting((), "A code for a missing depth, as the file writes it. Repeat this for each.")
    units: str = setting("", "The unit of depths, where the file names none.", choices=(*MM_PER_UNIT, "mm/h", "in/h"))
    crs: str = setting("", "The coordinate system, such as EPSG:27700, where it is not WGS84 degrees.")
    duration_hours: float = setting(0.0, "The duration of maxima, where the file names none.", 1 / 120, 366 * 24)
    duration_units: str = setting(
        "", "The unit of a duration column that names none.", choices=("minutes", "hours", "days")
    )
    step_hours: float = setting(0.0, "The time between readings, where the file does not say.", 1 / 120, 366 * 24)
    sliding: bool = setting(False, "The maxima are of a window that slides freely, and need no factor for their step.")
    cumulative: bool = setting(False, "Whether the depths are running totals. If they look so, you must say.")
    absent_is_dry: bool = setting(False, "Whether days or steps with no row were dry. If it looks so, you must say.")
    tip_mm: float = setting(0.0, "The depth of one tip of the bucket, where the file gives tips.", 0.001, 10)
    timezone: str = setting("", "The zone of local clock times, such as Europe/London.")
    bad_quality: str = setting("", "The codes of a quality column that mean bad, with commas between.")
    suspect_quality: str = setting("", "The codes of a quality column that mean suspect, with commas between.")
    gauge_id: str = setting("", "The gauge of a file that names none.")
    date_order: str = setting("", "How to read a date such as 01/02/2024.", choices=("day_first", "month_first"))
    first_year: int = setting(0, "For two-digit years: they lie in the hundred years from this one.", 1700, 2100)
    decimal: str = setting(
        "", "The decimal mark, where a number such as 1,234 leaves doubt.", choices=("point", "comma")
    )
    encoding: str = setting("", "The text encoding, such as cp1251, where it is not Unicode or Western.")
    time_marks: str = setting(
        "", "Whether a reading is dated by its end (the default) or its start.", choices=("end", "start")
    )
    sheet: str = setting("", "The one sheet of a workbook to load.")
    id_prefix: str = setting("", "Text to put before every gauge id, to keep two agencies' numbers apart.")
    year_start_month: int = setting(0, "The month that the years of these maxima start in.", 1, 12)
    year_named_by: str = setting(
        "", "Whether their years are named by their start or their end.", choices=("start", "end")
    )

    def __post_init__(self) -> None:
        if self.sliding and self.step_hours:
            raise ArgumentError(
                "Maxima have step_hours (--step-hours) or are sliding (--sliding). Give only one of the two."
            )
        for entry in self.column:
            if "=" not in entry:
                raise ArgumentError(f"column must be ROLE=NAME, as in depth=catch, not {entry!r}.")
        roles = [one_of(role, "A column's role", [*ROLES, "ignore"]) for role, _ in self.columns]
        for role in {role for role in roles if roles.count(role) > 1} - {"depth", "ignore"}:
            raise ArgumentError(f"column gives the role {role} twice. Keep one.")

    @property
    def columns(self) -> list[tuple[str, str]]:
        """Each role, with the name of its column."""
        pairs = (entry.partition("=")[::2] for entry in self.column)
        return [(role.strip(), name.strip()) for role, name in pairs]


def options_given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that have a value, with the shorter spellings that Python allows written out."""
    given = {name: value for name, value in options.items() if value is not None and not _is_nothing(value)}
    if isinstance(given.get("column"), Mapping):
        given["column"] = [f"{role}={name}" for role, names in given["column"].items() for name in _several(names)]
    for name in given.keys() & {"column", "missing"}:
        given[name] = [str(item) for item in _several(given[name])]
    if re.fullmatch("[0-9]+", str(given.get("crs"))):
        given["crs"] = f"EPSG:{given['crs']}"
    return given


def _is_nothing(value: Any) -> bool:
    return isinstance(value, list | tuple | Mapping) and not value


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]
