"""A storm pattern that someone has typed: a column of rain for each storm, and perhaps one of times."""

import re
import unicodedata

import numpy as np

from rarerain._readers.patterns.own import OwnPattern
from rarerain._readers.small import Row
from rarerain._statistics.arrays import Floats
from rarerain._statistics.hyetographs.shapes import Shape

PLAIN_COLUMNS = "A plain table has a column of times, such as minutes, and one named cumulative or increment."

_CUMULATIVE, _INCREMENT, _RATE = r"cum|mass|fallen", r"incr", r"intens|\brate|/ ?(h|min)|(mm|in)_h$"
_RAIN, _SHARE = r"depth|rain|precip", r"share|percent|fraction|(?<![a-z])ratio|%"
_MINUTES_IN = {_SHARE: None, "min": 1.0, r"hour|(?<![a-z])h(rs?)?(?![a-z])": 60.0, "day": 1440.0}
# Where several columns tell the time, the first of these that one matches decides.
_TIMES = (
    r"(?<![a-z])ends?(?![a-z])",
    r"min|hour|(?<![a-z])h(rs?)?(?![a-z])",
    r"time|duration|elapsed|start|^t\b",
    "^step$",
)
_MEMBER = r"^(member|pattern|distribution|quartile|storm|name|event(.?id)?)$"


def read_plain(pattern: OwnPattern, rows: list[Row], file_name: str) -> None:
    """Add a shape for each column of rain, and for each member that the columns of labels name."""
    header, body = _table(pattern, rows)
    names = [cell.lower() for cell in header]
    timed = [at for at, name in enumerate(names) if not re.search(f"{_RAIN}|{_RATE}|{_INCREMENT}", name)]
    times = [at for words in _TIMES for at in timed if re.search(words, names[at])]
    others = [at for at, name in enumerate(names) if name and at not in times]
    labels = [at for at in others if re.search(_MEMBER, names[at]) and len(others) > 1]
    values = _rain_columns(names, [at for at in others if at not in labels])
    if values and not times and values[0] > 0 and 0 not in labels:
        raise pattern.error(f"it is not clear what {header[0]!r} holds. Head it minutes, hours or time_fraction.")
    for label, own in _members(pattern, body, labels).items():
        for column in values:
            source = " ".join(filter(None, [file_name, label, header[column] * (len(values) > 1)]))
            _add_column(pattern, own, names, times[0] if times else None, column, source)


def _members(pattern: OwnPattern, rows: list[Row], labels: list[int]) -> dict[str, list[Row]]:
    """The rows of each storm. A mistyped name would take rows from one storm and make another of them."""
    members: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    for row in rows:
        label = " ".join(cell for at, cell in enumerate(row.cells) if at in labels)
        folded = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        members.setdefault(spellings.setdefault(folded, label), []).append(row)
    for label, own in members.items():
        if len(own) == 1 < len(members):
            raise pattern.error(f"no other row belongs to {label!r}. Check its spelling, or add its rows.", own[0].line)
    return members


def _table(pattern: OwnPattern, rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The headings, with any units that stand under them, and the rows less any total or footnote."""
    start = next((at for at in range(len(rows) - 1) if not _has_numbers(rows[at]) and _has_numbers(rows[at + 1])), None)
    if start is None or (any(map(_has_numbers, rows[:start])) and len(rows[start].cells) < len(rows[0].cells)):
        raise pattern.error(f"it has no header above a table of numbers. {PLAIN_COLUMNS}")
    header, body = rows[start].cells, [row for row in rows[start + 1 :] if row.cells != rows[start].cells]
    while len(body) > 1 and (not _has_numbers(body[-1]) or re.match("total|sum", body[-1].cells[0], re.I)):
        body.pop()
    if start and len(rows[start - 1].cells) == len(header) > 1 and all(len(cell) < 8 for cell in header):
        header = [f"{name} {unit}" for name, unit in zip(rows[start - 1].cells, header, strict=True)]
    for row in body:
        if len(row.cells) > len(header):
            raise pattern.error(
                f"it has {len(row.cells)} cells, but the header has {len(header)}. Check its commas.", row.line
            )
    return header, body


def _rain_columns(names: list[str], columns: list[int]) -> list[int]:
    """A table may give one storm in several forms and units. Those of the surest form are read."""
    kinds = _CUMULATIVE, _INCREMENT, f"^(?!.*({_RATE})).*({_RAIN}|{_SHARE})", _RATE, "."
    found = next((found for kind in kinds if (found := [at for at in columns if re.search(kind, names[at])])), [])
    return [at for at in found if names[at].endswith("_mm")] or found


def _add_column(
    pattern: OwnPattern, rows: list[Row], names: list[str], time: int | None, column: int, source: str
) -> None:
    name, values, line = names[column], np.array([pattern.number(row, column) for row in rows]), rows[-1].line
    time_name = "" if time is None else names[time]
    times, minutes_each = (None, None) if time is None else _times(pattern, rows, time_name, time)
    if re.search(_CUMULATIVE, name):
        times, fallen = _of_totals(pattern, rows, name, times, values)
    else:
        may_be_totals = len(values) > 2 and (np.diff(values) >= 0).all() and np.ptp(values)
        if may_be_totals and not re.search(f"{_INCREMENT}|{_RATE}", name):
            raise pattern.error(f"{name} never falls, so it may be a running total. Head it cumulative or increment.")
        times, fallen = _of_steps(pattern, rows, times, values, "start" in time_name)
    if not fallen[-1] or not times[-1]:
        raise pattern.error(f"{name} holds no rain, or no time passes. Check the column.", line)
    is_share = re.search(_SHARE, name) and not re.search(_RATE, name)
    if is_share and min(abs(fallen[-1] / whole - 1) for whole in (1, 100)) > 0.02:
        raise pattern.error(f"{name} comes to {fallen[-1]:.4g}, not to 1 or 100. Check that no row is missing.", line)
    minutes = round(times[-1] * minutes_each) if minutes_each else None
    pattern.add(Shape(times / times[-1], fallen / fallen[-1], source), line, minutes)


def _of_totals(
    pattern: OwnPattern, rows: list[Row], name: str, given: Floats | None, totals: Floats
) -> tuple[Floats, Floats]:
    """Times and depths fallen, both from 0."""
    if len(falls := np.flatnonzero(np.diff(totals) < 0)):
        raise pattern.error(f"{name} falls here, which a cumulative depth cannot. Correct it.", rows[falls[0] + 1].line)
    times: Floats = np.arange(float(len(totals))) + (totals[0] > 0) if given is None else given
    if len(times) > 1 and times[0] > 1.5 * np.diff(times).max() and not totals[0]:  # Times of day.
        times = times - times[0]
    if totals[0] and (not times[0] or (len(times) > 1 and times[0] > 1.5 * np.diff(times).max())):
        raise pattern.error("it is not clear when this rain began. Put a first row with that time and 0.", rows[0].line)
    return (np.append(0, times), np.append(0, totals)) if times[0] else (times, totals)


def _of_steps(
    pattern: OwnPattern, rows: list[Row], times: Floats | None, values: Floats, by_start: bool
) -> tuple[Floats, Floats]:
    """The steps must be equal, since a longer one is most often a row that is missing."""
    step = 1.0
    if times is not None:
        widths = np.diff(times) if len(times) > 1 else times
        if len(uneven := np.flatnonzero(np.abs(widths - np.median(widths)) > 0.05 * np.median(widths))):
            message = "this step is not as long as the others. Add any missing row, or give cumulative depths."
            raise pattern.error(message, rows[uneven[0] + 1].line)
        step, values = float(widths.mean()), values[int(not (times[0] or values[0] or by_start)) :]
    return np.linspace(0, step * len(values), len(values) + 1), np.append(0, values.cumsum())


def _times(pattern: OwnPattern, rows: list[Row], name: str, column: int) -> tuple[Floats, float | None]:
    """With the minutes in their unit, or None if they only give shares of any duration."""
    clocks = [re.fullmatch(r"(\d{1,4}):([0-5]\d)(?::00)?", "".join(row.cells[column : column + 1])) for row in rows]
    minutes_each: float | None = 1.0
    if all(clocks):
        times = np.array([60.0 * int(clock[1]) + int(clock[2]) for clock in clocks if clock])
        times += 1440 * np.append(0, np.diff(times) < -720).cumsum()  # Past midnight.
    else:
        times = np.array([pattern.number(row, column) for row in rows])
        minutes_each = next((each for words, each in _MINUTES_IN.items() if re.search(words, name)), None)
    if len(wrong := np.flatnonzero(np.diff(times) <= 0)):
        message = "the time does not go on from the row above. Put the rows in order, each once."
        raise pattern.error(message, rows[wrong[0] + 1].line)
    return times, minutes_each


def _has_numbers(row: Row) -> bool:
    return any(re.fullmatch(r"[-+]?[\d.,:]*\d[\d.,]*([eE][-+]?\d+)? ?%?", cell) for cell in row.cells)
