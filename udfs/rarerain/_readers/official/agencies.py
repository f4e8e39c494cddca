"""The tables of NOAA Atlas 14, the Australian Bureau of Meteorology, and Environment and Climate Change Canada."""

import re
from collections.abc import Callable

from rarerain._readers.official.table import OfficialTable, Scale, number_in, read_across
from rarerain._readers.small import Row, rows_of
from rarerain._readers.units import MM_PER_UNIT


def read_noaa(table: OfficialTable, text: str) -> None:
    """The first block is the estimates. Those of the upper and lower bounds follow it."""
    title = re.search(r"Point precipitation frequency estimates \((inch|millimet)[a-z]*(/h)?", text)
    if not title:
        raise table.error("its first line, which gives the unit, is missing. Download the table from NOAA again.")
    volume = re.search(r"NOAA Atlas \d+( Volume \d+)?", text)
    table.publisher = volume[0] if volume else "NOAA"
    table.latitude, table.longitude = (
        number_in(rf"{name}:[ ,]*(-?[\d.]+)", text) for name in ("Latitude", "Longitude")
    )
    header, rows = _block(rows_of(text), lambda cells: cells[0].startswith("by duration for"))
    is_intensity = bool(title[2] or re.search(r"Data type: *Precipitation intensity", text))
    is_partial = "ARI" in header.cells[0] and not re.search(r"series type: *Annual max", text)
    read_across(table, header, rows, Scale(MM_PER_UNIT["in" if title[1] == "inch" else "mm"], is_intensity, is_partial))


def read_bureau(table: OfficialTable, text: str) -> None:
    """Fill the table from the Bureau's CSV of depths or intensities, with the place if it is in degrees."""
    title = re.search(r"Rainfall (Depth \(mm\)|Intensity \(mm/h\))", text)
    if not title:
        raise table.error("its title, which says depth or intensity, is missing. Download it from the Bureau again.")
    table.publisher, rows = "the Bureau of Meteorology", rows_of(text)
    for start in ("Nearest grid cell", "Requested coordinate"):  # The second is better, but may not be in degrees.
        line = "|".join(next((row.cells for row in rows if row.cells and row.cells[0].startswith(start)), []))
        degrees = r"\|(-?\d+(?:\.\d+)?)(?: ?\(?[SE]\)?)?"
        if place := re.search(rf"Latitude{degrees}\|Longitude{degrees}$", line.replace(",", ".")):
            table.latitude, table.longitude = -abs(float(place[1])), float(place[2])
    header, rows = _block(rows, lambda cells: cells[:2] == ["Duration", "Duration in min"])
    in_minutes = [Row(row.line, row.cells[1:]) for row in (header, *rows)]
    read_across(table, in_minutes[0], in_minutes[1:], Scale(1.0, title[1].startswith("Intensity")))


def read_canada(table: OfficialTable, text: str) -> None:
    """Fill the table from table 2a of an IDF file, with the station's place."""
    table.publisher = "Environment and Climate Change Canada"
    if place := re.search(r"Latitude: *(\d\d) +(\d\d?)'N +Longitude: *(\d{2,3}) +(\d\d?)'W", text):
        north, north_minutes, west, west_minutes = map(int, place.groups())
        table.latitude, table.longitude = round(north + north_minutes / 60, 4), -round(west + west_minutes / 60, 4)
    lines = list(enumerate(text.split("\n"), 1))
    start = next(number for number, line in lines if "Table 2a" in line)
    # The last column is a count of years, and the line under the header only repeats its unit.
    rows = [
        Row(number, re.split(r"\s+(?!min|h\b)", line.strip())[:-1])
        for number, line in lines[start:]
        if "yr/ans" not in line
    ]
    if not any(row.cells and row.cells[0].startswith("Duration/") for row in rows):
        raise table.error("table 2a has no header. The file may be cut short.", start)
    header, rows = _block(rows, lambda cells: cells[0].startswith("Duration/"))
    known = [Row(row.line, ["" if cell == "-99.9" else cell for cell in row.cells]) for row in rows]
    read_across(table, header, known, Scale(1.0))


def _block(rows: list[Row], is_header: Callable[[list[str]], bool]) -> tuple[Row, list[Row]]:
    """The first header, and the rows that follow it and start with a duration."""
    start = next((at for at, row in enumerate(rows) if row.cells and is_header(row.cells)), len(rows) - 1)
    body = []
    for row in rows[start + 1 :]:
        if row.cells and not row.cells[0][:1].isdigit():
            break
        body.append(row)
    return rows[start], body
