"""Tables of readings with a column for each day of the month, month, hour or year."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from rarerain._readers.cells import Rows
from rarerain._readers.fields import END_OF_DAY_IN_A_SHEET
from rarerain._readers.headings import Heading, heading_of
from rarerain._readers.job import Job
from rarerain._readers.vocabulary import month_number, unaccented

DAY_CELL = r"(?i)^\s*[0-9]{1,2}(\.0?|,0|st|nd|rd|th|er)?\s*$"
_NUMBERED = re.compile(r"([a-z]*)[ _.]?([0-9]{1,2})(?:\.0?|st|nd|rd|th)?[ _]?([a-z]*)")
_CLOCK = re.compile(r"(?:[a-z]+[ _]?)?(?:[0-9:h]{1,5} ?(?:-|\u2013|to) ?)?([0-9]{1,2})(?:[:h]?([0-9]{2})(?::00)?)?h?")
_YEAR = re.compile(r"([12][0-9]{3})(?:\.0)?")
_PLAIN_WORDS = {"", "d", "j", "t", "m", "p", "r", "v", "x", "pp", "val"}
_HOUR_WORDS = {"h", "hr", "hrs", "uhr"}
_FLAG_WORDS = {"f", "q"}


class Column(NamedTuple):
    """One of the many columns of depths in a wide table."""

    position: int
    label: int
    """Its day, month or year. For hours, the minutes from midnight to the end of its step."""
    quality: int | None = None
    """The position of its own column of flags."""


class Across(NamedTuple):
    """How a wide table lays out time from left to right."""

    each: str
    """What each column is for: a day, month, hour or year."""
    columns: list[Column]
    step_minutes: int = 1440
    day_position: int | None = None
    """For months: the column of the days, however it is headed."""


def find_across(headings: list[Heading], data: Rows, job: Job, line: int | None) -> Across | None:
    """Columns numbered 1 to 31 may be gauges, so the columns beside them must leave out just what they give."""
    roles = {heading.role: at for at, heading in reversed(list(enumerate(headings)))}
    free = {at: heading for at, heading in enumerate(headings) if heading.role is None}
    if len(free) < 2 or "duration" in roles:
        return None
    numbered, is_dated = _numbered(free), "date" in roles or {"month", "day"} <= roles.keys() or "day_of_year" in roles
    if "day" not in roles and ("month" in roles or ("date" in roles and _are_months(data, roles["date"]))):
        for columns in numbered.values():
            if {column.label for column in columns} in (set(range(1, 31)), set(range(1, 32))):
                return Across("day", columns)
    if is_dated and "time" not in roles:
        is_named = bool(job.options.gauge_id or roles.keys() & {"gauge_id", "site_id", "id", "name"})
        if hours := _hours(free, numbered, is_named, job):
            return hours
    years = [Column(at, int(found[1])) for at, one in free.items() if (found := _YEAR.fullmatch(one.text))]
    if len(years) > 1 and {"month", "day"} <= roles.keys() and roles.keys().isdisjoint({"year", "date"}):
        return Across("year", years)
    return None if "month" in roles else _months(free, numbered.get(""), roles, data, job, line)


def _numbered(free: dict[int, Heading]) -> dict[str, list[Column]]:
    """The families of headings such as D01, D02 and so on that could hold depths, by their word."""
    families = defaultdict[str, dict[int, int]](dict)
    for at, heading in free.items():
        if found := _NUMBERED.fullmatch(unaccented(heading.text)):
            families[found[1] + found[3]].setdefault(int(found[2]), at)
    roles = {word: heading_of(word).role for word in families}
    flags = next((families[word] for word in families if word in _FLAG_WORDS or roles[word] == "quality"), {})
    return {
        word: [Column(at, number, flags.get(number)) for number, at in family.items()]
        for word, family in families.items()
        if word in _PLAIN_WORDS | _HOUR_WORDS or roles[word] in ("depth", "day", "time")
    }


def _are_months(data: Rows, position: int) -> bool:
    """Whether a column of dates names months, with no day or with the first."""
    numbers = [
        sorted(map(int, re.findall("[0-9]{1,8}", text.partition(":")[0])[:3])) for text in data.distinct(position)
    ]
    return len(numbers) > 1 and all(
        (len(found) == 3 and found[0] == 1 and found[1] <= 12) or (len(found) < 3 and _is_month(found))
        for found in numbers
        if found
    )


def _is_month(numbers: list[int]) -> bool:
    """Such as 1980 and 10, 198010 or 19801001. With a month's name, the year is alone."""
    return numbers[0] <= 12 if len(numbers) == 2 else numbers[0] < 10**6 or numbers[0] % 100 == 1


def _hours(free: dict[int, Heading], numbered: dict[str, list[Column]], is_named: bool, job: Job) -> Across | None:
    by_clock = [Column(at, minutes) for at, heading in free.items() if (minutes := _clock(heading.text)) is not None]
    by_number = (
        [column._replace(label=60 * column.label) for column in columns]
        for word, columns in numbered.items()
        if is_named or word in _HOUR_WORDS or heading_of(word).role == "time"
    )
    for columns in (by_clock, *by_number):
        gaps = {(later.label - earlier.label) % 1440 for earlier, later in pairwise(columns)}
        if len(gaps) == 1 and len(columns) * min(gaps) == 1440 and len(columns) >= 4:
            is_range = bool(re.search("[-\u2013]|to", free[columns[0].position].text))
            return _with_ends(columns, min(gaps), is_range, job)
    return None


def _clock(heading: str) -> int | None:
    """The minutes in a heading such as 09:00 or 0900. Of a range such as 08-09, its end."""
    if found := re.fullmatch(r"(?i)(1[0-2]|0?[1-9])(?::([0-5][0-9]))? ?([ap])m", heading):
        return 60 * (int(found[1]) % 12 + 12 * (found[3].lower() == "p")) + int(found[2] or 0)
    found = _CLOCK.fullmatch("24:00" if heading in END_OF_DAY_IN_A_SHEET else heading.lower())
    if not found or not (found[2] or re.search("[0-9] ?(-|\u2013|to)", heading)) or int(found[1]) > 24:
        return None
    return 60 * int(found[1]) + int(found[2] or 0)


def _with_ends(columns: list[Column], step: int, is_range: bool, job: Job) -> Across:
    """The first column lies in its row's date, and the rest run on from it."""
    first, said = columns[0].label, job.options.time_marks
    marks_start = not is_range and (said == "start" if said else first == 0)
    if not said and not is_range and first != step:
        job.note(
            f"Each column was read as the rain that {'starts' if marks_start else 'ends'} at its time, and the first "
            "as lying in its row's date. If it is otherwise, use --time-marks."
        )
    ends = range(first + step * marks_start, 3 * 1440, step)
    return Across("hour", [column._replace(label=end) for column, end in zip(columns, ends, strict=False)], step)


def _months(
    free: dict[int, Heading],
    numbered: list[Column] | None,
    roles: dict[str | None, int],
    data: Rows,
    job: Job,
    line: int | None,
) -> Across | None:
    columns = [Column(at, number) for at, heading in free.items() if (number := month_number(heading.text))]
    if len({column.label for column in columns}) < max(len(columns), 3):
        is_a_year = numbered and "day" in roles and sorted(column.label for column in numbered) == list(range(1, 13))
        if not (numbered and is_a_year):
            return None
        columns = numbered
    day = roles.get("day", columns[0].position - 1)
    if day >= 0 and data.matches(day, DAY_CELL).sum() > (0 if "day" in roles else 27) and day != roles.get("gauge_id"):
        return Across("month", columns, day_position=day)
    if "year" in roles and "latitude" not in roles:
        raise job.error("it has a column for each month but no days. Monthly totals cannot give maxima.", line)
    return None
