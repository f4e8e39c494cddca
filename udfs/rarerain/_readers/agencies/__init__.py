"""Formats that agencies publish. Each is one module with `NAME`, `recognises(opening)` and `read(source, job)`.

A plain table, which people may save again in any form, has a `HEADER` pattern and `read(grid, job)` instead.
"""

from rarerain._readers.agencies import (
    atlas14,
    bom,
    bom_note,
    dwd,
    dwd_geography,
    ghcn_by_station,
    ghcn_dly,
    ghcn_online,
    ghcn_stations,
    knmi,
    midas,
)

AGENCIES = (atlas14, bom_note, dwd, dwd_geography, ghcn_by_station, ghcn_dly, ghcn_stations, knmi, midas)
AGENCY_TABLES = (bom, ghcn_online)
