"""What the page needs to find a place: the ground, towns, gauges and the search. They may change with the page."""

import math
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from anyio import to_thread
from fastapi import APIRouter, Path, Query, Response
from pydantic import Field

from rarerain._csv_and_json import to_json
from rarerain._geography import Box
from rarerain._geography.ground import ground
from rarerain._geography.towns import largest_towns
from rarerain._server.parameters import Parameters
from rarerain._server.work import TheLanes, TheSnapshot

router = APIRouter(prefix="/page", include_in_schema=False)

# A tile's outlines are given in whole numbers from 0 to this, and run a little past its edge so that no seam shows.
_TILE_UNITS, _TILE_PIXELS, _OVERLAP = 2048, 512, 0.01
_MOST_TOWNS = 250
_Degrees = Annotated[float, Field(ge=-1e4, le=1e4)]


class Window(Parameters):
    west: _Degrees
    south: _Degrees
    east: _Degrees
    north: _Degrees


@router.get("/ground/{zoom}/{x}/{y}")
async def ground_tile(
    zoom: Annotated[int, Path(ge=0, le=20)],
    x: Annotated[int, Path(ge=0, lt=2**20)],
    y: Annotated[int, Path(ge=0, lt=2**20)],
    lanes: TheLanes,
) -> Response:
    """The outlines in one tile of the web Mercator grid, each as x, y, x, y and so on."""
    tile = await to_thread.run_sync(_tile, zoom, x % 2**zoom, y % 2**zoom, limiter=lanes.lookups)
    return Response(tile, media_type="application/json")


@router.get("/towns")
async def towns(window: Annotated[Window, Query()], lanes: TheLanes) -> list[Any]:
    found = await to_thread.run_sync(largest_towns, Box(**vars(window)), _MOST_TOWNS, limiter=lanes.lookups)
    return [[town.name, town.latitude, town.longitude] for town in found]


@router.get("/gauges")
def gauges(served: TheSnapshot) -> Response:
    located = "select gauge_id, name, latitude, longitude from gauges where latitude is not null order by gauge_id"
    with served.cursor() as connection:
        return Response(to_json(connection.execute(located).fetchall()), media_type="application/json")


@router.get("/search")
async def search(text: Annotated[str, Query(max_length=500)], served: TheSnapshot, lanes: TheLanes) -> list[Any]:
    found = await to_thread.run_sync(lambda: served.finder.find(text), limiter=lanes.lookups)
    return [one._asdict() for one in found]


@lru_cache(maxsize=512)
def _tile(zoom: int, x: int, y: int) -> str:
    def corner(across: float, down: float) -> tuple[float, float]:
        return 360 * across / 2**zoom - 180, math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * down / 2**zoom))))

    def in_tile(outline: Any) -> list[int]:
        east, north = outline.T
        world = np.column_stack([east / 360 + 0.5, 0.5 - np.arcsinh(np.tan(np.radians(north))) / (2 * np.pi)])
        return ((world * 2**zoom - (x, y)) * _TILE_UNITS).round().astype(int).ravel().tolist()

    box = Box(*corner(x - _OVERLAP, y + 1 + _OVERLAP), *corner(x + 1 + _OVERLAP, y - _OVERLAP))
    layers = ground(box, 360 / 2**zoom / _TILE_PIXELS)
    return to_json({layer: [in_tile(outline) for outline in outlines] for layer, outlines in layers.items()})
