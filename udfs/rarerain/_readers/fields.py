"""Parsers for the cells that identify a row. A ValueError's text completes "the cell is ..., which"."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rarerain._errors import CellError, InputError
from rarerain._readers.cells import Rows
from rarerain._readers.dates import Dates, clock_time
from rarerain._readers.job import Job
from rarerain._readers.numbers import Numbers
from rarerain._readers.vocabulary import month_number
from rarerain._settings import YearSettings
from rarerain._statistics.arrays import Flags, Ints

TIMESTAMP = pa.timestamp("us")
_ISO = r"^[12][0-9]{3}-[0-9]{2}-[0-9]{2}([ T][0-9]{2}:[0-9]{2}(:[0-5][0-9](\.0+)?)?)?$"
_DAY_AND_CLOCK = r"^ *(?P<day>[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}|[0-9]{8})[ T](?P<clock>[0-9]{1,2}:[0-9]{2}.*)$"
WITH_OFFSET = r"(?i)(:[0-9.]+ ?([ap]m ?)?(z|utc|gmt|[-+][0-9:]+)|[0-9] ?(utc|gmt)) *$"
END_OF_DAY_IN_A_SHEET = ("1 day, 0:00:00", "1900-01-01 00:00:00")


def required(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """The same parser, but one that refuses a missing value."""

    def checked(text: str) -> Any:
        value = parse(text)
        if value is None:
            raise ValueError("is a missing value where one is needed. Fill it in, or remove the row.")
        return value

    return checked


def name_of(text: str) -> str | None:
    """A place's name, in normal Unicode with plain spaces, or None if it is blank."""
    return unicodedata.normalize("NFC", text.replace("\0", "").replace("\xa0", " ")).strip() or None


def identifier(text: str) -> str:
    """An id of 1 to 200 characters on one line, in normal Unicode so that two spellings of it match."""
    if not text or len(text) > 200 or re.search(r"[\x00-\x1f\x7f]", text):
        raise ValueError("cannot be an id. An id has 1 to 200 characters, on one line.")
    return unicodedata.normalize("NFC", text.replace("\xa0", " "))


def station_number(text: str, digits: int) -> str:
    """As an agency writes it. A spreadsheet drops leading zeros, and may add a decimal."""
    number = re.fullmatch(r"([0-9]+)(\.0)?", text)
    return identifier(number[1].zfill(digits) if number else text)


def whole_number(text: str, low: int, high: int, what: str) -> int:
    """From `low` to `high`, though it may be written as 12.0 or 12,00. `what` names it in the error."""
    value = required(Numbers().plain)(re.sub(r",0{1,2}$", "", text))
    if not low <= value <= high or value % 1:
        raise ValueError(f"is not {what}. Correct it.")
    return int(value)


def year_of(text: str, definition: YearSettings) -> int:
    """A year such as 1980, or one such as 1979/80 under the name that the definition gives it."""
    split = re.fullmatch(r"([12][0-9]{3}) ?[-/\u2013] ?([0-9]{2}|[0-9]{4})", text)
    if not split:
        return calendar_year(text)
    if not str(int(split[1]) + 1).endswith(split[2]):
        raise ValueError("is not two years in a row. Correct it.")
    if definition.start_month == 1:
        raise CellError(
            "spans two years, but the store has calendar years. Declare its own with --year-start-month.",
            {"year_start_month": "MONTH"},
        )
    return int(split[1]) + definition.name_offset


def moments(rows: Rows, position: int, dates: Dates, job: Job, label: str) -> pa.Array:
    """Long series are nearly always in ISO form, which Arrow reads far faster than `Dates`."""
    cells = rows.column(position)
    if pc.all(pc.match_substring_regex(cells, _ISO)).as_py():
        with suppress(pa.ArrowInvalid):
            return cells.cast(TIMESTAMP)
    job.times_are_utc |= pc.any(pc.match_substring_regex(cells, WITH_OFFSET)).as_py()
    if pc.any(pc.match_substring_regex(cells, "[ tT]24:00|^[0-9]{8}24")).as_py():
        job.says_midnight_ends_day()
    if pc.all(pc.match_substring_regex(cells, _DAY_AND_CLOCK)).as_py():
        with suppress(InputError):  # Read whole, the cell gives a better error.
            return _by_day_and_clock(rows.lines, pc.extract_regex(cells, _DAY_AND_CLOCK), dates, job)
    return rows.parsed(position, required(dates.moment), TIMESTAMP, job, label)


def _by_day_and_clock(lines: Ints, parts: pa.StructArray, dates: Dates, job: Job) -> pa.Array:
    """Nearly every time stamp differs, but its day and its time of day do not."""
    days = Rows.of_cells(lines, parts.field("day")).parsed(0, required(dates.moment), TIMESTAMP, job, "")
    return pc.add(days, Rows.of_cells(lines, parts.field("clock")).parsed(0, clock_time, pa.duration("us"), job, ""))


def calendar_year(text: str) -> int:
    """A year written in full. One of two digits is refused, since its century is unknown."""
    return whole_number(text, 1000, 9999, "a year of four digits")


def month_of(text: str) -> int:
    """From 1 to 12, whether the cell has a month's number or its name."""
    return month_number(text) or whole_number(text, 1, 12, "a month")


def day_of_month(text: str) -> int:
    """From 1 to 31, with or without an ending as in 2nd or 1er."""
    return whole_number(re.sub(r"(?i)(st|nd|rd|th|er)$", "", text), 1, 31, "a day of the month")


def whole_numbers(rows: Rows, position: int, parse: Callable[[str], int], job: Job, label: str) -> Ints:
    """One column as an array of integers. `label` names the column if a cell is refused."""
    return rows.parsed(position, parse, pa.int64(), job, label).to_numpy()


def calendar_days(years: Any, months: Any, days: Any) -> tuple[Any, Flags]:
    """Midnights, and whether each is in the calendar. With no months, the days count through the year."""
    starts = (years - 1970).astype("datetime64[Y]")
    starts = starts if months is None else starts.astype("datetime64[M]") + np.asarray(months - 1, "timedelta64[M]")
    found = starts.astype("datetime64[D]") + np.asarray(days - 1, "timedelta64[D]")
    return found.astype("datetime64[us]"), found.astype(starts.dtype) == starts


def days_from_parts(rows: Rows, year: int, month: int | None, day: int, job: Job) -> pa.Array:
    """Midnights from the columns at three positions. With no month, the day is that of the year."""
    years = whole_numbers(rows, year, calendar_year, job, "the year")
    months = None if month is None else whole_numbers(rows, month, month_of, job, "the month")
    parse = day_of_month if month is not None else lambda text: whole_number(text, 1, 366, "a day of the year")
    days = whole_numbers(rows, day, parse, job, "the day")
    found, exists = calendar_days(years, months, days)
    for row in np.flatnonzero(~exists)[:1]:
        named = f"day 366 of {years[row]}" if months is None else f"{years[row]}-{months[row]:02d}-{days[row]}"
        raise job.error(f"{named} is not a day in the calendar. Correct it.", int(rows.lines[row]))
    return pa.array(found)


def time_of_day(text: str) -> timedelta:
    """09:00, 0900, or a bare hour."""
    if text in END_OF_DAY_IN_A_SHEET:
        return timedelta(days=1)
    text = re.sub(r"^([0-9]{1,2})([0-9]{2})(?=$| ?[A-Z])", r"\1:\2", text)
    return (
        clock_time(text)
        if re.search("[:h]", text)
        else timedelta(hours=whole_number(text, 0, 24, "an hour of the day"))
    )


def minute_of_hour(text: str) -> timedelta:
    """A cell from 0 to 59, as the time to add to its row's hour."""
    return timedelta(minutes=whole_number(text, 0, 59, "a minute of the hour"))


def are_bare_dates(times: pa.Array) -> bool:
    """Whether every time is midnight, as when the cells gave no time of day."""
    return not np.any(times.cast(pa.int64()).to_numpy() % (86_400 * 10**6))


def minutes_between(starts: pa.Array, ends: pa.Array, rows: Rows, job: Job) -> pa.Array:
    """A gauge is seldom read on the minute, so about a day or more counts as whole days."""
    minutes = pc.minutes_between(*(pc.round_temporal(at, unit="minute") for at in (starts, ends))).to_numpy()
    if not np.any(minutes % 1440) and minutes.min() == 0:  # Bare dates that name the first day and the last.
        minutes = minutes + 1440
    for row in np.flatnonzero((minutes <= 0) | (minutes > 366 * 1440))[:1]:
        raise job.error("the reading must end after it starts, and within a year. Correct it.", int(rows.lines[row]))
    inclusive = (minutes % 5 == 4) & (minutes > 5)  # As in 09:00 to 09:59.
    return pa.array(np.where(minutes > 1200, np.round(minutes / 1440).astype(int) * 1440, minutes + inclusive))


def later(times: pa.Array, **by: float) -> pa.Array:
    """The times moved on by a span, which is given as for `timedelta`."""
    return pc.add(times, pa.scalar(timedelta(**by)))
