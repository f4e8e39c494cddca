"""Dates and times as people write them. A ValueError's text completes "the cell is ..., which"."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from rarerain._errors import CellError
from rarerain._readers.numbers import is_missing
from rarerain._readers.vocabulary import month_number, unaccented

_CLOCK = re.compile(
    r"(?:^|[ t,]+)([0-9]{1,2})[:h]([0-9]{2})(?::([0-9]{2})(\.[0-9]+)?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?$"
)
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,2})")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?:[ t]?([0-9]{2})([0-9]{2})?([0-9]{2})?)?(?:\.0+)?")
_ORDINAL = re.compile(r"([12][0-9]{3})-?([0-3][0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/. ])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])")
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")


class Dates:
    """Parsers for one column. If a date such as 01/02/2024 turns up, the whole column is asked for its order."""

    def __init__(self, order: str = "", whole_column: Callable[[], Iterable[str]] = tuple, first_year: int = 0) -> None:
        """Two-digit years are read only given `first_year`, as lying in the hundred years from it."""
        self.order = order
        self._whole_column, self._first_year = whole_column, first_year

    def day(self, text: str) -> date | None:
        """The date alone, without any time that the cell has. It is None for a missing value."""
        moment = self.moment(text)
        return moment and moment.date()

    def moment(self, text: str) -> datetime | None:
        """In UTC if the text gives an offset. A bare date is its first midnight."""
        if is_missing(text) or text in ("-999", "-9999"):
            return None
        text = " ".join(unaccented(text[:100]).split())
        try:
            if _SERIAL.fullmatch(text):  # Days since the start of the spreadsheet calendar.
                seconds = round(float(text.replace(",", ".")) * 86_400)
                return datetime(1899, 12, 30) + timedelta(seconds=seconds)
            if compact := _COMPACT.fullmatch(text):
                clock = clock_time(f"{compact[4] or 0}:{compact[5] or '00'}:{compact[6] or '00'}")
                return midnight(*compact.group(1, 2, 3)) + clock
            if found := _CLOCK.search(text):
                return self._date(text[: found.start()]) + clock_time(found[0])
            return self._date(text)
        except OverflowError:
            raise ValueError("is outside the calendar. Correct it.") from None

    def _date(self, text: str) -> datetime:
        if found := _YEAR_FIRST.fullmatch(text):
            return midnight(*found.groups())
        if found := _COMPACT.fullmatch(text):
            return midnight(*found.group(1, 2, 3))
        if found := _ORDINAL.fullmatch(text):
            day = midnight(found[1], 1, 1) + timedelta(days=int(found[2]) - 1)
            return day if day.year == int(found[1]) else midnight(found[1], 0, 0)
        if found := _YEAR_LAST.fullmatch(text):
            year = self._year(found[4])
            return midnight(year, *(found.group(3, 1) if self._day_first(found[2]) else found.group(1, 3)))
        words, numbers = re.findall(r"[a-z]{3,}", text), sorted(re.findall(r"[0-9]+", text), key=len)
        months = [number for word in words if (number := month_number(word))]
        if len(months) == 1 and len(numbers) == 2:
            return midnight(self._year(numbers[1]), months[0], numbers[0])
        raise ValueError("is not a date. Write it like 2024-01-31.")

    def _year(self, digits: str) -> int:
        if len(digits) != 2:
            return int(digits)
        if not self._first_year:
            raise CellError(
                "has a two-digit year, so its century is in doubt. Give the record's first year with --first-year.",
                {"first_year": "YEAR"},
            )
        return self._first_year + (int(digits) - self._first_year) % 100

    def _day_first(self, separator: str) -> bool:
        if not self.order:
            matches = [found for text in self._whole_column() if (found := _YEAR_LAST.match(text.strip()))]
            day_first, month_first = (any(int(found[group]) > 12 for found in matches) for group in (1, 3))
            if day_first and month_first:
                raise ValueError(
                    "is in a column that mixes day-first and month-first dates. Write them like 2024-01-31."
                )
            if not (day_first or month_first or separator == "."):
                raise CellError(
                    "could have the day or the month first. Use --date-order day_first or month_first.",
                    *({"date_order": order} for order in ("day_first", "month_first")),
                )
            self.order = "month_first" if month_first else "day_first"
        return self.order == "day_first"


def clock_time(text: str) -> timedelta:
    """The time since midnight, less any offset from UTC. 24:00 is the end of the day."""
    found = _CLOCK.fullmatch(text.lower())
    if found:
        hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0) + float(found[4] or 0)
        if minute < 60 and second < 60 and (1 <= hour <= 12 if found[5] else hour * 60 + minute <= 1440):
            hour = hour % 12 + 12 * (found[5] == "p") if found[5] else hour
            zone = (found[6] or "z").replace(":", "")
            offset = int(zone[:3]) * 60 + int(zone[0] + (zone[3:] or "0")) if zone[0] in "+-" else 0
            return timedelta(hours=hour, minutes=minute - offset, seconds=round(second))
    raise ValueError("does not hold a time of day. Write it like 09:00.")


def midnight(year: str | int, month: str | int, day: str | int) -> datetime:
    """The start of a day in the calendar. A year before 1000 is refused, as is a day that does not exist."""
    with suppress(ValueError):
        if int(year) >= 1000:
            return datetime(int(year), int(month), int(day))
    raise ValueError("is not a day in the calendar. Correct it.")
