"""/api/v1/design-rainfall: the table at any place."""

import io
from typing import Annotated, Any, Literal

from anyio import to_thread
from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict, Field

from rarerain._csv_and_json import to_json, write_csv
from rarerain._explained_results.place import Row, table_rows
from rarerain._server.current import Served
from rarerain._server.parameters import InAClimate, InTerms, Place, TypedHours, TypedRarity
from rarerain._server.work import TheLanes, TheSnapshot
from rarerain._sql import rows
from rarerain._terms.typed import for_sql, typed_hours, typed_rarities
from rarerain._terms.warming import WARMED_COLUMNS, arguments_of

router = APIRouter(prefix="/api/v1", tags=["estimates"])


class Table(Place, InTerms, InAClimate):
    duration_hours: list[TypedHours] = Field(
        [], max_length=50, description="In hours, or as 15min, 6h or 3d. By default, those in the settings."
    )
    return_period: list[TypedRarity] = Field(
        [], max_length=50, description="In years, or as 1% or 2EY. By default, those in the settings."
    )
    limits: bool = Field(False, description="Find confidence limits, where none are stored. It can take seconds.")
    as_of: int | None = Field(None, ge=1000, le=9999, description="The last water year to use.")
    format: Literal["json", "csv"] = "json"


class Estimate(BaseModel):
    """A row of design_rainfall. Other terms add columns, such as depth_in, intensity_mm_h or from_peaks."""

    model_config = ConfigDict(extra="allow")

    site_id: str | None
    latitude: float
    longitude: float
    method: str
    duration_hours: float
    return_period: float
    growth_factor: float | None
    index_mm: float | None
    depth_mm: float | None
    lower_mm: float | None
    upper_mm: float | None
    status: str
    extrapolated: bool | None
    sliding_factor: float | None
    refit_id: int | None
    flagged_points: int | None
    adjustment_percent: float | None
    without_doubted_mm: float | None
    dry_year_chance: float | None
    undeclared_share: float | None


class DesignRainfall(BaseModel):
    snapshot: int
    source: Literal["stored", "fitted"]
    rows: list[Estimate]


@router.get("/design-rainfall", response_model=DesignRainfall, responses={200: {"content": {"text/csv": {}}}})
async def design_rainfall(asked: Annotated[Table, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    """Design rainfall by duration and return period. An up-to-date site is read. Any other place is fitted."""
    found, source = await to_thread.run_sync(_stored, served, asked, limiter=lanes.lookups), "stored"
    if not found:
        found, source = await lanes.fit(served, ("table", repr(asked)), lambda: _fitted(served, asked)), "fitted"
    found = asked.terms(asked.return_period).with_columns(found)
    if asked.format == "json":
        return Response(
            to_json({"snapshot": served.snapshot.number, "source": source, "rows": found}),
            media_type="application/json",
        )
    write_csv(text := io.StringIO(), list(found[0]), (list(row.values()) for row in found))
    return Response(
        text.getvalue(),
        media_type="text/csv",
        headers={"Content-Disposition": 'attachment; filename="design_rainfall.csv"'},
    )


def _stored(served: Served, asked: Table) -> list[Row]:
    with served.cursor() as connection:
        key = asked.latitude, asked.longitude, served.snapshot.settings.method_or_default(asked.method)
        found = rows(
            connection.execute("from snapshot.design_rainfall where latitude = ? and longitude = ? and method = ?", key)
        )
    periods, frequent = typed_rarities(asked.return_period)
    if not found or frequent or asked.as_of or key in served.stale_places():
        return []
    if asked.warming or any(row["climate_source"] for row in found):  # The API warms only what it is asked to.
        return []
    site = max(found, key=lambda row: (row["lower_mm"] is not None, row["site_id"]))
    held = {
        (round(row["duration_hours"] * 60), row["return_period"]): row
        for row in found
        if row["site_id"] == site["site_id"]
    }
    minutes = {round(60 * typed_hours(hours)) for hours in asked.duration_hours} or {minutes for minutes, _ in held}
    wanted = sorted((length, years) for length in minutes for years in set(periods) or {years for _, years in held})
    if not held.keys() >= set(wanted) or (asked.limits and site["lower_mm"] is None):
        return []
    return [{name: held[key][name] for name in Estimate.model_fields} for key in wanted]


def _fitted(served: Served, asked: Table) -> list[Row]:
    choices: dict[str, Any] = {
        "durations_hours": for_sql(asked.duration_hours),
        "return_periods": for_sql(asked.return_period),
        "as_of": asked.as_of,
        **arguments_of(asked.warming),
    }
    with served.cursor() as connection:
        found = table_rows(
            connection, asked.latitude, asked.longitude, method=asked.method, limits=asked.limits, **choices
        )
    names = [*Estimate.model_fields, *["from_peaks"] * any(row["from_peaks"] is not None for row in found)]
    names += WARMED_COLUMNS if asked.warming else ()
    return [{name: row[name] for name in names} for row in found]
