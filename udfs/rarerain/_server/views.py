"""What the web page asks for. These routes belong to the page, and may change with it."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query, Request, Response

from rarerain._answers.place import place_table
from rarerain._export import to_json
from rarerain._registry import WITH_NETWORKS
from rarerain._server.current import Served
from rarerain._server.parameters import Curve, Layer, Parameters, Place
from rarerain._server.work import Lanes, TheLanes, TheSnapshot
from rarerain._sql import Connection, call_table, rows, run
from rarerain._statistics.gumbel import return_period_of
from rarerain._wording import duration_text

router = APIRouter(prefix="/page", include_in_schema=False)

MOST_GAUGES_FITTED = 20_000
MOST_YEARS_REPLAYED = 20
_CURVE_PERIODS = return_period_of(np.linspace(-0.6, 8.5, 92)).tolist()


class Table(Place):
    limits: bool = False


@router.get("/choices")
def choices(served: TheSnapshot, request: Request) -> dict[str, Any]:
    with served.cursor() as connection:
        minutes = _minutes_offered(connection, served)
        totals = rows(run(connection, "queries/totals"))[0]
    return {
        "snapshot": served.snapshot.number,
        "gauges": totals["gauges"],
        "maxima": totals["maxima"],
        "methods": served.snapshot.settings.methods_compared,
        "method": served.snapshot.settings.estimates.method,
        "durations": [{"hours": held / 60, "label": duration_text(held / 60)} for held in minutes],
        "periods": sorted(set(served.snapshot.settings.estimates.return_periods)),
        "tiles": request.app.state.tiles,
    }


@router.get("/map")
async def gauge_map(asked: Annotated[Layer, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    def answer(connection: Connection) -> Any:
        return run(connection, "queries/map", **vars(asked), most=MOST_GAUGES_FITTED).fetchall()

    return await _fitting("map", asked, answer, served, lanes)


@router.get("/table")
async def table(asked: Annotated[Table, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    def answer(connection: Connection) -> Any:
        hours = [minutes / 60 for minutes in _minutes_offered(connection, served)]
        choices: dict[str, Any] = {
            "method": _unless_default(asked, served),
            "limits": asked.limits,
            "durations_hours": hours,
        }
        found = place_table(connection, asked.latitude, asked.longitude, **choices)
        return {name: getattr(found, name) for name in ("rows", "level", "support", "notes", "warnings")}

    return await _fitting("table", asked, answer, served, lanes)


@router.get("/working")
async def working(asked: Annotated[Curve, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    def answer(connection: Connection) -> Any:
        place = asked.latitude, asked.longitude, asked.duration_hours
        method = served.snapshot.settings.method_or_default(asked.method)
        shown = {
            name: rows(call_table(connection, f"forgex_{name}", *place, method=method))
            if method in WITH_NETWORKS
            else []
            for name in ("points", "networks")
        }
        compared = rows(
            call_table(connection, "compare_methods", *place, return_periods=[*_CURVE_PERIODS, asked.return_period])
        )
        kept = "method", "return_period", "growth_factor", "depth_mm", "status", "extrapolated", "remedy"
        return shown | {"curves": [{name: row[name] for name in kept} for row in compared]}

    return await _fitting("working", asked, answer, served, lanes)


@router.get("/history")
async def history(asked: Annotated[Curve, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    def answer(connection: Connection) -> Any:
        question = vars(asked) | {"method": served.snapshot.settings.method_or_default(asked.method)}
        return {
            name: rows(run(connection, f"queries/{name}", **question, most=MOST_YEARS_REPLAYED))
            for name in ("replay", "published")
        }

    return await _fitting("history", asked, answer, served, lanes)


@router.get("/report")
async def report(asked: Annotated[Curve, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    from rarerain._outputs.report import report_html
    from rarerain._plots.subject import Subject

    def answer() -> str:
        with served.cursor() as connection:
            return report_html(
                served.snapshot,
                Subject(
                    connection, asked.latitude, asked.longitude, asked.duration_hours, _unless_default(asked, served)
                ),
            )

    return Response(await lanes.fit(served, ("report", repr(asked)), answer), media_type="text/html")


async def _fitting(
    name: str, asked: Parameters, answer: Callable[[Connection], Any], served: Served, lanes: Lanes
) -> Response:
    def job() -> str:
        with served.cursor() as connection:
            return to_json(answer(connection))

    return Response(await lanes.fit(served, (name, repr(asked)), job), media_type="application/json")


def _unless_default(asked: Place, served: Served) -> str | None:
    """The page always names a method. Only a choice other than the store's own rules out a stand-in."""
    return None if asked.method == served.snapshot.settings.estimates.method else asked.method


def _minutes_offered(connection: Connection, served: Served) -> list[int]:
    """The durations held, and any others that the settings ask for."""
    held = {minutes for (minutes,) in run(connection, "queries/minutes_held").fetchall()}
    asked = {round(hours * 60) for hours in served.snapshot.settings.estimates.durations_hours}
    return sorted(held | asked) if held else []
