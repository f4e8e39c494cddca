"""Where the gauge or site of each row stands."""

from typing import Any

import numpy as np
import pyarrow as pa

from rarerain._readers import fields, projections
from rarerain._readers.cells import Rows
from rarerain._readers.measures import Measures
from rarerain._readers.units import hemisphere_of
from rarerain._statistics.arrays import Floats

NUMBER = "^ *[0-9][0-9.,]* *$"


def places(rows: Rows, measures: Measures) -> dict[str, Any]:
    """The columns that describe each place, with eastings and northings turned into WGS84 degrees."""
    layout, numbers, job = measures.layout, measures.numbers, measures.job
    if "latitude" in layout.positions:
        north, east = _degrees(rows, "latitude", "ns", measures), _degrees(rows, "longitude", "ew", measures)
    else:
        length = fields.required(lambda text: numbers.with_unit(text)[0])
        east, north = (
            layout.parsed(rows, role, length, pa.float64(), job).to_numpy() for role in ("easting", "northing")
        )
        if not job.options.crs:
            raise job.error(
                "eastings and northings need their coordinate system. Name it with --crs, as in EPSG:27700 for the "
                "British grid, or EPSG:4326 if they are degrees.",
                layout.header.line,
                fixes=[{"crs": "EPSG:CODE"}],
            )
    if "latitude" not in layout.positions or projections.applies_to(east, north, job):
        east, north = projections.in_degrees(east, north, rows.lines, job)
    height_unit, mean_annual = layout.unit("elevation"), layout.positions.get("mean_annual")
    return {
        "name": layout.parsed(rows, "name", fields.name_of, pa.string(), job),
        "latitude": north,
        "longitude": east,
        "elevation_m": layout.parsed(
            rows, "elevation", lambda text: numbers.metres(text, height_unit), pa.float64(), job
        ),
        "mean_annual_mm": None if mean_annual is None else measures.depths(rows, mean_annual),
    }


def _degrees(rows: Rows, role: str, hemispheres: str, measures: Measures) -> Floats:
    layout, numbers, job = measures.layout, measures.numbers, measures.job
    in_heading = hemisphere_of(layout.unit(role) or "")
    doubtful = "positive" in (layout.unit(role) or "") or layout.any_cell(rows, role, NUMBER)
    if in_heading == hemispheres[1] and doubtful and layout.any_cell(rows, role, "^ *[-\u2212]"):
        raise job.error(
            f"the heading says {in_heading.upper()}, so the sign of a {role} is in doubt. Head it {role}, "
            "with west and south negative.",
            layout.header.last_line or None,
        )
    parse = fields.required(lambda text: numbers.degrees(text, hemispheres, in_heading))
    degrees = layout.parsed(rows, role, parse, pa.float64(), job).to_numpy()

    def sixtieths(text: str) -> float:
        if not 0 <= (value := fields.required(numbers.plain)(text)) < 60:
            raise ValueError("is not from 0 to 60. Correct it, and put any sign on the degrees.")
        return value

    for unit, in_a_degree in (("minutes", 60), ("seconds", 3600)):
        if (part := layout.parsed(rows, f"{role} {unit}", sixtieths, pa.float64(), job)) is not None:
            is_negative = np.signbit(degrees) | (in_heading == hemispheres[1])
            degrees = degrees + np.where(is_negative, -1, 1) * part.to_numpy() / in_a_degree
    if (side := layout.parsed(rows, f"{role} side", hemisphere_of, pa.string(), job)) is not None:
        degrees = np.where(side.to_numpy(False) == hemispheres[1], -np.abs(degrees), degrees)
    return degrees
