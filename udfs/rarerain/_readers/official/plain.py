"""A table of design depths that someone has typed: a row for each depth, for each duration, or for each rarity."""

import re
from itertools import combinations

from rarerain._readers.official.table import (
    OfficialTable,
    Scale,
    add_depth,
    number_in,
    parsed,
    read_across,
    whole_rows,
)
from rarerain._readers.small import Row, rows_of
from rarerain._readers.units import MM_PER_UNIT
from rarerain._terms.labels import hours_of
from rarerain._wording import duration_text

PLAIN_COLUMNS = (
    "A plain table has the columns duration_hours, return_period and depth_mm, "
    "or else duration_hours and a column for each return period."
)

_DURATION, _RARITY = "^duration", r"^(return.?period|aep|ari)"
_DEPTH = r"^(?!.*(low|upp|limit|bound|_ci\b))(depth|intensity|rain)"
_UNITS = {"mm": r"(?<![a-z])(mm|millimet)", "in": r"inch|\(in\)|_in\b|(?<![a-z])in ?[/_] ?(h|min|d)"}
_OTHER_UNITS = r"(?<![a-z])(cm|centimet|l ?[/_] ?\(?s)"
_PER_TIME = (
    r"(?<![a-z])(?:mm|millimet\w+s|in|inch(?:es)?)"
    r"(?: ?/ ?|_|[ _]per[ _]|[ .](?=\w+\^?-1))"
    r"(h|min|d)(?:r|our|ute|ay)?(?![a-z])"
)
_TIMES_AN_HOUR = {"h": 1.0, "min": 60.0, "d": 1 / 24}
# Durations that were fitted apart can contradict each other a little, but not by this factor.
_CONTRADICTION = 1.2


def read_plain(table: OfficialTable, text: str, units: str | None) -> None:
    """Find the header, tell which layout it has, and fill the table. `units` is for one that names none."""
    rows = [row for row in rows_of(text) if row.cells]
    start = next((at for at in range(len(rows) - 1) if _is_header(rows[at], rows[at + 1])), None)
    if start is None:
        raise table.error(f"this is not a table of design depths that Rarerain knows. {PLAIN_COLUMNS}")
    header, body = rows[start], rows[start + 1 :]
    while len(body) > 1 and not re.search(r"^\W*\d", body[-1].cells[0]) and len(body[-1].cells) == 1:  # A footnote.
        body.pop()
    names = [cell.lower() for cell in header.cells]
    duration, rarity, depth = (_column(names, pattern) for pattern in (_DURATION, _RARITY, _DEPTH))
    title = " ".join(cell for row in rows[:start] for cell in row.cells).lower()
    heading = names[depth] if depth is not None else " ".join(name for at, name in enumerate(names) if at != duration)
    unit = _column(names, "^units?$")
    listed = [] if unit is None else [f"({_same_in_all(table, body, unit).lower()})"]
    # The ARI counts every storm. A title that only calls return periods so is overruled by their column's name.
    counts_storms = re.search(r"(?<![a-z])ari(?![a-z])", f"{title} {names[0]}" if rarity is None else names[rarity])
    scale = _scale(table, [*listed, heading, title], units)._replace(is_partial_duration=bool(counts_storms))
    if duration is not None and rarity is not None and depth is not None:
        for row in body:
            cells = row.cells + [""] * len(names)
            hours = parsed(table, row.line, hours_of, cells[duration], names[duration])
            add_depth(table, row.line, hours, (cells[rarity], names[rarity]), cells[depth], scale)
        north, east = _column(names, "^lat"), _column(names, "^lon")
        if north is not None and east is not None:
            place = (_same_in_all(table, body, at) for at in (north, east))
            table.latitude, table.longitude = (number_in(r"^(-?[\d.]+)$", cell) for cell in place)
    elif duration == 0:
        read_across(table, header, body, scale)
    elif rarity == 0:
        durations = [parsed(table, header.line, hours_of, name, "") for name in header.cells[1:]]
        for row in whole_rows(table, header, body):
            for hours, cell in zip(durations, row.cells[1:], strict=False):
                add_depth(table, row.line, hours, (row.cells[0], names[0]), cell, scale)
    else:
        raise table.error(f"these columns are not those of a table of design depths. {PLAIN_COLUMNS}", header.line)
    _check_kind(table, scale)


def _is_header(row: Row, following: Row) -> bool:
    is_named = re.search(r"duration|return.?period|\b(aep|ari)\b", " ".join(row.cells), re.I)
    names_follow = any(re.search(f"{_DURATION}|{_RARITY}", cell, re.I) for cell in following.cells[:2])
    return bool(is_named and len(row.cells) > 1 and not names_follow)


def _column(names: list[str], pattern: str) -> int | None:
    return next((at for at, name in enumerate(names) if re.search(pattern, name)), None)


def _same_in_all(table: OfficialTable, body: list[Row], column: int) -> str:
    first = "".join(body[0].cells[column : column + 1])
    for row in body:
        if (cell := "".join(row.cells[column : column + 1])) not in ("", first):
            raise table.error(f"{cell!r} differs from {first!r} above. Keep one place and unit in the file.", row.line)
    return first


def _scale(table: OfficialTable, texts: list[str], units: str | None) -> Scale:
    """From the first of the texts that says. A unit outranks a word, since depths are often headed "intensity"."""
    words = next((text for text in texts if re.search("|".join([*_UNITS.values(), _OTHER_UNITS]), text)), "")
    stated = next((unit for unit, pattern in _UNITS.items() if re.search(pattern, words)), None)
    if words and not stated:
        raise table.error("its unit is not millimetres or inches. Convert the table to one of those.")
    if stated and units and stated != units:
        raise table.error(f"it says that its unit is {stated}, not {units}. Leave out --units.")
    if not (stated or units):
        table.notes.append(
            f"{table.file_name} states no unit, and was read as mm. If that is wrong, head it `Depth (inches)`."
        )
    mm_per_unit = MM_PER_UNIT[stated or units or "mm"]
    if per := re.search(_PER_TIME, words):
        return Scale(mm_per_unit * _TIMES_AN_HOUR[per[1]], is_intensity=True)
    said = next((text for text in texts if re.search("depth|amount|total|intensit", text)), "")
    return Scale(mm_per_unit, is_intensity=bool(said) and not re.search("depth|amount|total", said))


def _check_kind(table: OfficialTable, scale: Scale) -> None:
    """Intensities that were read as depths fall with duration, and the reverse grow too fast."""
    for years in {depth.return_period for depth in table.depths}:
        same = sorted(depth for depth in table.depths if depth.return_period == years)
        for short, long in combinations([same[0], same[len(same) // 2], same[-1]], 2):
            gain, span = long.depth_mm / short.depth_mm, long.duration_hours / short.duration_hours
            if span > 1 and not 1 / _CONTRADICTION < gain < span * _CONTRADICTION:
                kind, cure = ("intensities", "Depth (mm)") if scale.is_intensity else ("depths", "Intensity (mm/h)")
                raise table.error(
                    f"read as {kind}, it gives {short.depth_mm:.1f} mm in {duration_text(short.duration_hours)} but "
                    f"{long.depth_mm:.1f} mm in {duration_text(long.duration_hours)}. Check the rows, or head the "
                    f"table `{cure}` if that is what it holds.",
                    long.line,
                )
