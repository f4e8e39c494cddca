"""What the web page shows of a place. These routes belong to the page, and may change with it."""

import io
import json
from collections.abc import Callable
from typing import Annotated, Any

import duckdb
from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response

from rarerain._csv_and_json import to_json, write_csv
from rarerain._errors import ArgumentError, RarerainError
from rarerain._explained_results.catchment import catchment_table
from rarerain._explained_results.design import Design, holds_simulated_gauges
from rarerain._explained_results.evidence import gauge_record
from rarerain._explained_results.place import place_table
from rarerain._geography import CREDIT
from rarerain._plots.subject import FACTOR_OPTIONS, Subject
from rarerain._registry import ALL_METHODS
from rarerain._server import panels
from rarerain._server.current import Served
from rarerain._server.parameters import Hours, InTerms, Text, View
from rarerain._server.work import Lanes, TheLanes, TheSnapshot
from rarerain._settings import LONGEST_LIMITS_YEARS
from rarerain._settings.catchments import ARR_REGION_NAMES, REDUCTION_TITLES
from rarerain._sql import Connection, plain_message, rows, run
from rarerain._statistics.climate.published import SCENARIO_K
from rarerain._terms import RARITIES, Terms
from rarerain._terms.storms import PATTERNS, USUAL_STEPS, pattern_title
from rarerain._terms.warming import WARMING_ARGUMENTS, arguments_of
from rarerain._wording import duration_text

router = APIRouter(prefix="/page", include_in_schema=False)
TheView = Annotated[View, Query()]

MOST_GAUGES_FITTED = 20_000
_BEARS_ON_THE_TABLE = {"latitude", "longitude", "catchment_id", "method", "limits", *FACTOR_OPTIONS, *WARMING_ARGUMENTS}


class OneGauge(InTerms):
    gauge_id: Text
    duration_hours: Hours = 24.0


@router.get("/choices")
def choices(served: TheSnapshot, request: Request) -> dict[str, Any]:
    settings = served.snapshot.settings
    with served.cursor() as connection:
        totals = rows(run(connection, "queries/totals"))[0]
        hours = _hours_offered(connection, served)
        catchments = connection.execute("select catchment_id, coalesce(name, catchment_id) from catchments order by 2")
        named = catchments.fetchall()
        loaded = connection.execute("select distinct scenario from warming_series where scenario != 'observed'")
        scenarios = sorted({*SCENARIO_K, *(name for (name,) in loaded.fetchall())})
    periods = sorted({*settings.estimates.return_periods, LONGEST_LIMITS_YEARS})
    return {
        "snapshot": served.snapshot.number,
        "gauges": totals["gauges"],
        "maxima": totals["maxima"],
        "method": settings.estimates.method,
        "methods": [(name, ALL_METHODS[name].title) for name in settings.methods_compared],
        "durations": [(one, duration_text(one)) for one in hours],
        "periods": {scale: [(one, Terms(rarity=scale).rarity_text(one)) for one in periods] for scale in RARITIES},
        "catchments": named,
        "reductions": list(REDUCTION_TITLES.items()),
        "regions": ARR_REGION_NAMES,
        "scenarios": scenarios,
        "patterns": [(name, pattern_title(name)) for name in PATTERNS],
        "steps": [(minutes, duration_text(minutes / 60)) for minutes in USUAL_STEPS],
        "tiles": request.app.state.tiles,
        "tiles_credit": request.app.state.tiles_credit,
        "credit": CREDIT,
    }


@router.get("/snapshot")
async def snapshot(served: TheSnapshot) -> int:
    return served.snapshot.number


@router.get("/map")
async def gauge_map(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    storm = asked.model_dump(include={"method", "duration_hours", "return_period"})

    def depths() -> list[Any]:
        with served.cursor() as connection:
            return run(connection, "queries/map", **storm, most=MOST_GAUGES_FITTED).fetchall()

    found = await lanes.fit(served, ("map", repr(storm)), depths)
    return _json(panels.layer(found, asked.terms([]), asked.duration_hours, asked.return_period))


@router.get("/table")
async def table(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    try:
        design = await _design(asked, served, lanes)
    except (RarerainError, duckdb.InvalidInputException) as refusal:
        return _json({"refusal": plain_message(refusal)})
    return _json(await to_thread.run_sync(panels.table, design, asked.duration_hours, asked.return_period))


@router.get("/table.csv")
async def table_file(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    """The very rows that the page shows, with the columns of `rarerain estimate --format csv`."""
    design = await _design(asked, served, lanes)
    found = design.terms.with_columns(design.rows)
    write_csv(text := io.StringIO(), list(found[0]), (list(row.values()) for row in found))
    return Response(
        text.getvalue(), 200, {"Content-Disposition": 'attachment; filename="design_rainfall.csv"'}, "text/csv"
    )


@router.get("/storm")
async def storm(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    return await _panel(panels.storm, asked, served, lanes)


@router.get("/working")
async def working(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    return await _panel(panels.working, asked, served, lanes)


@router.get("/comparison")
async def comparison(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    return await _panel(panels.comparison, asked, served, lanes)


@router.get("/history")
async def history(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    return await _panel(panels.history, asked, served, lanes)


@router.get("/gauge")
def gauge(asked: Annotated[OneGauge, Query()], served: TheSnapshot) -> Response:
    with served.cursor() as connection:
        try:
            record = gauge_record(connection, asked.gauge_id, asked.duration_hours)
        except ArgumentError as refusal:
            return _json({"refusal": str(refusal)})
    return _json(panels.gauge(record, asked.terms([]).as_depth, served.snapshot.settings.year))


@router.get("/outline")
def outline(catchment_id: Annotated[Text, Query()], served: TheSnapshot) -> Any:
    with served.cursor() as connection:
        found = connection.execute("select geometry from catchments where catchment_id = ?", [catchment_id]).fetchall()
    return json.loads(found[0][0]) if found else None


@router.get("/report")
async def report(asked: TheView, served: TheSnapshot, lanes: TheLanes) -> Response:
    from rarerain._outputs.report import report_html
    from rarerain._outputs.report.contents import Contents

    def answer() -> str:
        with served.cursor() as connection:
            return report_html(Contents(served.snapshot, _subject(connection, asked, served)))

    return Response(await lanes.fit(served, ("report", repr(asked)), answer), media_type="text/html")


async def _design(asked: View, served: Served, lanes: Lanes) -> Design:
    """Another cell or unit needs no new fit."""
    periods = sorted({*served.snapshot.settings.estimates.return_periods, asked.return_period})

    def fit() -> Design:
        with served.cursor() as connection:
            subject = _subject(connection, asked, served)
            choices: dict[str, Any] = {"method": subject.named_method, **arguments_of(asked.warming)}
            choices |= {"durations_hours": _hours_offered(connection, served), "return_periods": periods}
            point = place_table(connection, *subject.place, limits=asked.limits and not asked.catchment_id, **choices)
            choices |= subject.chosen("catchment_id", *FACTOR_OPTIONS)
            over = catchment_table(connection, limits=asked.limits, **choices) if asked.catchment_id else None
            return Design(point, over, served.snapshot.settings.year, holds_simulated_gauges(connection))

    key = "design", repr(asked.model_dump(include=_BEARS_ON_THE_TABLE)), *periods
    design: Design = await lanes.fit(served, key, fit)
    return design.in_terms(asked.terms([]))


async def _panel(panel: Callable[[Subject], Any], asked: View, served: Served, lanes: Lanes) -> Response:
    """A refusal is an answer to show, and no fault in the request."""

    def job() -> str:
        with served.cursor() as connection:
            try:
                return to_json(panel(_subject(connection, asked, served)))
            except (RarerainError, duckdb.InvalidInputException) as refusal:
                return to_json({"refusal": plain_message(refusal)})

    return Response(await lanes.fit(served, (panel.__name__, repr(asked)), job), media_type="application/json")


def _subject(connection: Connection, asked: View, served: Served) -> Subject:
    if [asked.latitude, asked.longitude].count(None) != (2 if asked.catchment_id else 0):
        raise ArgumentError("Give a latitude and a longitude, or else a catchment_id.")
    # The page always names a method. Only a choice other than the store's own rules out a stand-in.
    method = None if asked.method == served.snapshot.settings.estimates.method else asked.method
    options = asked.model_dump(include={"pattern", "step_minutes", *FACTOR_OPTIONS}, exclude_none=True)
    options |= arguments_of(asked.warming)
    subject = Subject(connection, asked.latitude, asked.longitude, asked.duration_hours, method, options=options)
    subject.terms, subject.lead_rarity = asked.terms([]), asked.return_period
    if asked.catchment_id:
        subject.move_to_catchment(asked.catchment_id)
    return subject


def _hours_offered(connection: Connection, served: Served) -> list[float]:
    """The durations held, and any others that the settings ask for."""
    held = {minutes for (minutes,) in run(connection, "queries/minutes_held").fetchall()}
    asked = {round(hours * 60) for hours in served.snapshot.settings.estimates.durations_hours}
    return [minutes / 60 for minutes in sorted(held | asked)] if held else []


def _json(answer: Any) -> Response:
    return Response(to_json(answer), media_type="application/json")
