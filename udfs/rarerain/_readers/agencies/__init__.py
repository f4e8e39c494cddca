"""Formats that agencies and loggers write.

A table with a row for each reading needs only a description in `tables.py`. Any other format is one module with
`NAME`, `recognises(opening)` and `read(source, job)`. One that people may save again from a spreadsheet has a
`HEADER` pattern and `read(grid, job)` instead.
"""

from typing import Any

from rarerain._readers.agencies import (
    atlas14,
    bom_note,
    dwd_geography,
    ecad_stations,
    eccc_idf,
    ghcn_by_station,
    ghcn_dly,
    ghcn_online,
    ghcn_stations,
    gsdr,
    hidroweb,
    hobo,
    knmi,
    midas,
    noaa_hourly,
    swmm,
)
from rarerain._readers.agencies.tables import DESCRIBED

AGENCIES = (
    atlas14,
    bom_note,
    dwd_geography,
    ecad_stations,
    eccc_idf,
    ghcn_dly,
    ghcn_stations,
    gsdr,
    knmi,
    midas,
    swmm,
)
AGENCY_TABLES: tuple[Any, ...] = (*DESCRIBED, ghcn_by_station, ghcn_online, hidroweb, hobo, noaa_hourly)
