"""What a figure is of."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from rarerain._errors import ArgumentError, RarerainError
from rarerain._explained_results.catchment import find_catchment
from rarerain._explained_results.evidence import gauge_weights
from rarerain._explained_results.official import anchored
from rarerain._explained_results.place import (
    PlaceTable,
    Row,
    default_method,
    place_table,
    rows_with_stand_in,
    table_rows,
)
from rarerain._explained_results.storms import DesignStorms, StormQuestion, design_storms
from rarerain._readers.official import OfficialTable
from rarerain._sql import Connection, call_table, rows, run
from rarerain._statistics.arrays import Floats
from rarerain._statistics.gumbel import return_period_of
from rarerain._terms import STORED, Terms
from rarerain._terms.typed import for_sql, typed_hours, typed_rarity
from rarerain._terms.warming import Warming, arguments_of
from rarerain._wording import duration_text

FACTOR_OPTIONS = "reduction", "region"


@dataclass
class Subject:
    """The place, duration and choices that a figure or report is of. Most of its tables are fetched only once."""

    connection: Connection
    latitude: float | None = None
    longitude: float | None = None
    duration_hours: Any = None
    named_method: str | None = None
    as_of: int | None = None
    options: dict[str, Any] = field(default_factory=dict)
    """Those that only some kinds of figure take."""
    anchor: tuple[OfficialTable, float] | None = None
    """Official depths, and the return period at which the table leaves them."""
    terms: Terms = STORED
    rarities: list[Any] = field(default_factory=list)
    """Those of the table, as they were typed. The settings give them if there are none."""
    lead_rarity: Any = None
    """That of the storm and of a report's first page, if it is not the one nearest to 100 years."""

    def __post_init__(self) -> None:
        if self.duration_hours is not None:
            self.duration_hours = typed_hours(self.duration_hours)

    @cached_property
    def method(self) -> str:
        """The one named, or the store's default, or the one that stands in for that at this place and duration."""
        if self.named_method is not None:
            return self.named_method
        if None in (self.latitude, self.longitude):
            return default_method(self.connection)
        asked: dict[str, Any] = {"durations_hours": [self.hours], "as_of": self.as_of, "limits": False}
        found, _ = rows_with_stand_in(self.connection, *self.place, **asked)
        return str(found[0]["method"])

    @property
    def place(self) -> tuple[float, float]:
        """The latitude and longitude. A figure that needs them is refused if they were not given."""
        if self.latitude is None or self.longitude is None:
            raise ArgumentError("This plot needs a place: give its latitude and longitude (--lat and --lon).")
        return self.latitude, self.longitude

    @cached_property
    def catchment(self) -> Row:
        """The row of the catchment named in the options. A figure that needs one is refused without it."""
        if "catchment_id" not in self.options:
            raise ArgumentError("This plot needs a catchment: give its catchment_id (--catchment).")
        return find_catchment(self.connection, self.options["catchment_id"])

    def move_to_catchment(self, catchment_id: str) -> None:
        """Its centroid becomes the place."""
        self.options["catchment_id"] = catchment_id
        self.latitude, self.longitude = self.catchment["latitude"], self.catchment["longitude"]

    @cached_property
    def hours(self) -> float:
        """The duration asked for, or else the one held that is nearest to a day."""
        if self.duration_hours is not None:
            return float(self.duration_hours)
        nearest = "select arg_min(duration_hours, abs(ln(duration_hours / 24))) from annual_maxima"
        return self.connection.execute(nearest).fetchall()[0][0] or 24.0

    @cached_property
    def table(self) -> PlaceTable:
        """The design table at the place, with its limits and warnings."""
        return self.table_with(return_periods=for_sql(self.rarities))

    @cached_property
    def weights(self) -> list[Row]:
        """The gauges behind the estimate, with the weight of each."""
        return gauge_weights(self.connection, self.place, self.hours, self.method, self.as_of)

    @cached_property
    def by_every_method(self) -> list[Row]:
        """The rows of `compare_methods`, at enough return periods to draw smooth curves, and at round ones."""
        periods = [*return_period_of(np.linspace(0.2, 7.7, 120)).tolist(), 10, 100, 1000]
        return self.working("compare_methods", return_periods=periods)

    @property
    def warming(self) -> Warming | None:
        """The allowance for warming among the options, if there is one."""
        return Warming.among(self.options)

    @property
    def chief_rarity(self) -> Any:
        """The one chosen to lead, or else the nearest to 100 years of those asked for."""
        if self.lead_rarity is not None:
            return self.lead_rarity
        return min(self.rarities or [100], key=lambda one: abs(math.log(max(typed_rarity(one).return_period, 1) / 100)))

    @cached_property
    def storms(self) -> DesignStorms:
        """The design storm of this duration and the chief rarity, at the place or over the catchment."""
        choices = self.chosen("pattern", "step_minutes", "peak_at", "catchment_id", *FACTOR_OPTIONS)
        latitude, longitude = (None, None) if "catchment_id" in choices else self.place
        question = StormQuestion(
            latitude,
            longitude,
            [self.hours],
            [self.chief_rarity],
            warming=self.warming,
            method=self.named_method,
            as_of=self.as_of,
            **choices,
        )
        return design_storms(self.connection, question, self.terms)

    def chosen(self, *names: str) -> dict[str, Any]:
        """Those of the named options that were given."""
        return {name: self.options[name] for name in names if name in self.options}

    @property
    def where(self) -> str:
        """For a title, such as "24 h rainfall at 42.65, -73.75"."""
        return f"{duration_text(self.hours)} rainfall at {self.latitude:g}, {self.longitude:g}"

    def table_with(self, **choices: Any) -> PlaceTable:
        """The design table for these arguments of `ddf_table`, warmed and anchored if that was asked for.

        If there is no estimate, the error says why.
        """
        choices |= arguments_of(self.warming)
        table = place_table(
            self.connection, *self.place, self.terms, method=self.named_method, as_of=self.as_of, **choices
        )
        if not table.has_estimate:
            raise RarerainError("\n".join(["There is no estimate to plot.", *table.warnings]))
        return anchored(self.connection, table, *self.anchor, as_of=self.as_of) if self.anchor else table

    def curve(self, return_periods: list[float]) -> list[Row]:
        """The bare rows at this duration, without warming, anchoring or limits."""
        asked: dict[str, Any] = {"method": self.method, "as_of": self.as_of, "return_periods": return_periods}
        found = table_rows(self.connection, *self.place, durations_hours=[self.hours], limits=False, **asked)
        if all(row["depth_mm"] is None for row in found):
            replace(self, anchor=None).table_with(durations_hours=[self.hours], limits=False)  # It says why.
        return found

    def growth_curve(self, lowest: float, highest: float) -> tuple[Floats, list[Row], float]:
        """Gumbel variates, their rows, and the share of years that have rain.

        The points that a curve is fitted to are of the years that have rain, so the curve is given for those too.
        """
        y, wet = np.linspace(lowest, highest, 200), 1 - (self.curve([100])[0]["dry_year_chance"] or 0)
        curve = self.curve((return_period_of(y) / wet).tolist())
        if wet < 1:
            [index] = self.curve([2 / wet])
            curve = [row | {"growth_factor": row["depth_mm"] and row["depth_mm"] / index["depth_mm"]} for row in curve]
        return y, curve, wet

    def working(self, function: str, **named: Any) -> list[Row]:
        """The rows of a table function at this place and duration."""
        found = rows(call_table(self.connection, function, *self.place, self.hours, as_of=self.as_of, **named))
        if not found:
            self.table_with(durations_hours=[self.hours], limits=False)
            raise RarerainError(
                f"{duration_text(self.hours)} is interpolated here, so it has no points. Choose another duration."
            )
        return found

    def rows_of(self, name: str, /, **parameters: Any) -> list[Row]:
        """The rows of sql/queries/<name>.sql."""
        return rows(run(self.connection, f"queries/{name}", **parameters))

    def query(self, sql: str, *parameters: Any) -> list[Row]:
        """The rows of a short statement, by column name."""
        return rows(self.connection.execute(sql, parameters))
