"""/api/v1/hyetograph: design storms, as rows or as a model's file."""

from enum import StrEnum
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from rarerain._csv_and_json import to_json
from rarerain._errors import ArgumentError
from rarerain._explained_results.storms import StormQuestion, design_storms
from rarerain._outputs.storms import rendered, start_time
from rarerain._server.parameters import (
    InAClimate,
    InTerms,
    MethodName,
    PatternName,
    ReductionName,
    Text,
    TypedHours,
    TypedRarity,
)
from rarerain._server.work import TheLanes, TheSnapshot
from rarerain._terms.storms import FORMATS, MOST_STEPS, START

router = APIRouter(prefix="/api/v1", tags=["estimates"])

FormatName = StrEnum("FormatName", [name for name in FORMATS if name != "dss"])  # type: ignore[misc]

_MEDIA = {
    ".csv": "text/csv",
    ".inp": "text/plain",
    ".dat": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Storms(InTerms, InAClimate):
    latitude: float | None = Field(None, ge=-90, le=90, examples=[42.65])
    longitude: float | None = Field(None, ge=-180, le=180, examples=[-73.75])
    catchment_id: Text | None = Field(None, description="In place of a latitude and longitude.")
    duration_hours: list[TypedHours] = Field([24.0], max_length=10, description="In hours, or as 15min, 6h or 3d.")
    return_period: list[TypedRarity] = Field([100.0], max_length=10, description="In years, or as 1% or 2EY.")
    pattern: PatternName | None = Field(None, description="By default, alternating_block. The server reads no file.")
    steps: list[Annotated[float, Field(ge=0, lt=1e9)]] = Field(
        [], max_length=1000, description="A pattern of your own: the rain of each of its equal steps, in any unit."
    )
    step_minutes: float | None = Field(None, gt=0, le=366 * 1440)
    peak_at: float | None = Field(None, ge=0, le=1)
    method: MethodName | None = None
    as_of: int | None = Field(None, ge=1000, le=9999, description="The last water year to use.")
    reduction: ReductionName | None = None
    region: Text | None = Field(None, description="For the reduction arr.")
    format: FormatName = Field("json", validate_default=True)
    start: Text = Field(START, description="When the rain begins, for swmm-rain and hms.")


@router.get("/hyetograph", responses={200: {"content": {media: {} for media in _MEDIA.values()}}})
async def hyetograph(asked: Annotated[Storms, Query()], served: TheSnapshot, lanes: TheLanes) -> Response:
    """A storm for each duration and return period. As JSON it has `rows`, `notes` and `warnings`."""
    if asked.pattern and asked.steps:
        raise ArgumentError("Give a pattern or else steps, and not both.")
    named = {
        "step_minutes",
        "peak_at",
        "method",
        "as_of",
        "catchment_id",
        "reduction",
        "region",
        "latitude",
        "longitude",
    }
    question = StormQuestion(
        durations=asked.duration_hours,
        rarities=asked.return_period,
        pattern=asked.steps or asked.pattern,
        warming=asked.warming,
        most_steps=MOST_STEPS,
        **asked.model_dump(include=named),
    )

    def answer() -> bytes:
        with served.cursor() as connection:
            made = design_storms(connection, question, asked.terms(asked.return_period))
        if asked.format != "json":
            return rendered(made, asked.format, start_time(asked.start))
        about = {name: getattr(made, name) for name in ("method", "pattern", "notes", "warnings", "rows")}
        return to_json({"snapshot": served.snapshot.number, **about}).encode()

    content, suffix = await lanes.fit(served, ("storms", repr(asked)), answer), FORMATS[asked.format].suffixes[0]
    if asked.format == "json":
        return Response(content, media_type="application/json")
    return Response(content, 200, {"Content-Disposition": f'attachment; filename="storms{suffix}"'}, _MEDIA[suffix])
