"""The parameters that routes take, with their limits."""

from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from rarerain._registry import ALL_METHODS
from rarerain._settings.catchments import REDUCTIONS
from rarerain._terms import Terms
from rarerain._terms.storms import PATTERNS
from rarerain._terms.typed import terms_for
from rarerain._terms.warming import LEAST_K, MOST_K, Warming

MethodName = StrEnum("MethodName", list(ALL_METHODS))  # type: ignore[misc]
PatternName = StrEnum("PatternName", list(PATTERNS))  # type: ignore[misc]
ReductionName = StrEnum("ReductionName", list(REDUCTIONS))  # type: ignore[misc]
Text = Annotated[str, Field(max_length=200)]
Hours = Annotated[float, Field(ge=1 / 100, le=366 * 24)]
Years = Annotated[float, Field(gt=1, le=1e9)]
_NUMBER_FIRST = Field(union_mode="left_to_right")
TypedHours = Annotated[Hours | Annotated[str, Field(max_length=20, pattern=r"^[0-9.]+ ?(min|h|d)$")], _NUMBER_FIRST]
TypedRarity = Annotated[Years | Annotated[str, Field(max_length=20, pattern=r"^[0-9.]+ ?(%|EY|ey)$")], _NUMBER_FIRST]
_METHOD = Field(None, description="By default, estimates.method in the settings.")


class Parameters(BaseModel):
    """A misspelt parameter is refused, since ignoring it would give the wrong rows in silence."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_enum_values=True)


class InTerms(Parameters):
    units: Literal["mm", "in"] = Field(
        "mm", description="Columns in other terms are added. No column changes its unit."
    )
    intensity: bool = False
    rarity: Literal["years", "aep", "ey"] | None = Field(None, description="By default, as they were asked for.")

    def terms(self, rarities: list[Any]) -> Terms:
        return terms_for(rarities, self.units, self.intensity, self.rarity)


class InAClimate(Parameters):
    warming_k: float | None = Field(None, ge=LEAST_K, le=MOST_K, description="Above the records' own period.")
    scenario: Text | None = Field(None, description="In its place, with a year.", examples=["SSP2-4.5"])
    year: int | None = Field(None, ge=1000, le=9999)
    rates: Text | None = Field(None, description="arr, clausius_clapeyron, local, or as 7 or 1h=15,24h=8.")
    allowance_percent: Text | None = Field(None, description="In place of any warming, as 40 or 1h=45,24h=30.")

    @property
    def warming(self) -> Warming | None:
        return Warming.among(vars(self))


class Place(Parameters):
    latitude: float = Field(ge=-90, le=90, examples=[42.65])
    longitude: float = Field(ge=-180, le=180, examples=[-73.75])
    method: MethodName | None = _METHOD


class View(InTerms, InAClimate):
    """What the page shows: a storm at a place, or else over a catchment."""

    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    catchment_id: Text | None = None
    method: MethodName | None = _METHOD
    duration_hours: Hours = 24.0
    return_period: Years = 100.0
    reduction: ReductionName | None = None
    region: Text | None = None
    pattern: PatternName | None = None
    step_minutes: float | None = Field(None, gt=0, le=366 * 1440)
    limits: bool = False
