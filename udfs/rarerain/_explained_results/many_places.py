"""The design tables of many places at once, with what a reader must know about them."""

from dataclasses import dataclass
from typing import Any

import duckdb
import pyarrow as pa

from rarerain._advice import UNDECLARED_STEP
from rarerain._errors import ArgumentError
from rarerain._registry import FALLBACK
from rarerain._sql import Connection, identifier, run, run_text, script
from rarerain._status import MEANINGS, Status
from rarerain._wording import counted

_NAMES = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "lng", "long")}
_DESCRIPTORS = ("elevation_m", "mean_annual_mm")


@dataclass(frozen=True)
class ManyPlaces:
    """The design tables of many places as one table, with warnings that count the places they apply to."""

    rows: pa.Table
    """The user's own columns, then those of `ddf_table`. `place` numbers the rows of their frame from 0."""
    warnings: list[str]


def many_places(connection: Connection, frame: Any, **choices: Any) -> ManyPlaces:
    """Estimate at every row of a data frame of places.

    `choices` are named arguments of `ddf_table`. If no method is named, `smooth` fills the default's gaps.
    """
    own = _register(connection, frame)
    given = {name: value for name, value in choices.items() if value not in (None, []) and name != "method"}
    named = "".join(f", {identifier(name)} := ${name}" for name in given)
    for column in own:
        if column.lower() in _DESCRIPTORS:
            if column.lower() in given:
                raise ArgumentError(f"{column} is both an argument and a column of the frame. Give only one.")
            named += f", {column.lower()} := {identifier(column)}"
    asked = {"method": choices["method"], "as_of": None, "fallback": FALLBACK} | given
    run_text(connection, script("queries/many_places").replace("/* choices */", named), **asked)
    ours = [
        name for name, *_ in connection.execute("describe estimates").fetchall() if name not in ("place", "site_id")
    ]
    kept = (f"places.{identifier(name)} as {identifier(name + '_given' * (name.lower() in ours))}" for name in own)
    rows = connection.sql(
        f"select _place as place, {''.join(f'{column}, ' for column in kept)} estimates.* exclude (place, site_id) "
        "from places join estimates on place = _place order by _place, duration_hours, return_period"
    ).to_arrow_table()
    return ManyPlaces(rows, _warnings(connection, choices["method"]))


def _register(connection: Connection, frame: Any) -> list[str]:
    """Make the table `places`, and return the names of its other columns."""
    try:
        connection.register(
            "frame", frame.reset_index() if any(getattr(getattr(frame, "index", None), "names", ())) else frame
        )
    except duckdb.InvalidInputException:
        raise ArgumentError(
            f"Give a latitude and a longitude, or a data frame of them, not {type(frame).__name__}."
        ) from None
    names = [name for name, *_ in connection.execute("describe frame").fetchall()]
    found = {
        role: next((name for word in words for name in names if name.lower() == word), None)
        for role, words in _NAMES.items()
    }
    if None in found.values():
        raise ArgumentError(f"The frame of places needs the columns latitude and longitude. It has {', '.join(names)}.")
    coordinates = ", ".join(f"{identifier(str(name))}::double as _{role}" for role, name in found.items())
    try:
        connection.execute(
            f"create temp table places as select row_number() over () - 1 as _place, {coordinates}, * from frame"
        )
    except duckdb.ConversionException:
        raise ArgumentError("The latitudes and longitudes must be numbers, in decimal degrees.") from None
    return [name for name in names if name not in found.values()]


def _warnings(connection: Connection, method: str | None) -> list[str]:
    found = run(connection, "queries/many_places_cautions").fetchall()
    places: dict[str, set[int]] = {}
    for status, stands_in, is_undeclared, members in found:
        causes = [f"{status}. {MEANINGS[status]}"] * (status not in (Status.OK.label, Status.EXTRAPOLATED.label))
        causes += [f"the default method has no estimate, so {FALLBACK} stands in."] * bool(stands_in and method is None)
        causes += [f"no step is declared for the maxima. {UNDECLARED_STEP}"] * bool(is_undeclared)
        for cause in causes:
            places.setdefault(cause, set()).update(members)
    return [f"At {counted(len(members), 'place')}: {cause}" for cause, members in places.items()]
