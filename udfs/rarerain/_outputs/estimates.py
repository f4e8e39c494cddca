"""Design rainfall from Python, for a script or a notebook."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from rarerain._errors import ArgumentError, RarerainError
from rarerain._explained_results.catchment import catchment_table
from rarerain._explained_results.climate import allowance_notes
from rarerain._explained_results.many_places import many_places
from rarerain._explained_results.official import anchored
from rarerain._explained_results.place import Row, place_table
from rarerain._outputs.shown import Shown
from rarerain._readers.official import read_official
from rarerain._sql import Connection, plain_errors
from rarerain._sql_functions.connection import connect
from rarerain._store.folder import StorePath
from rarerain._terms import Terms
from rarerain._terms.typed import as_list, for_sql, terms_for
from rarerain._terms.warming import Warming, arguments_of
from rarerain._wording import EXTRAPOLATED_NOTE, counted, duration_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS_WORDED = 2000


@dataclass(frozen=True, repr=False)
class DesignRainfall(Shown):
    """The result of `estimate`: one row for each place, duration and return period.

    Printing it, or showing it in a notebook, gives a table with its notes and warnings. DuckDB and Polars take it as a
    table. The columns are those of `ddf_table` in SQL, or of `catchment_rainfall` for a catchment. The chief ones are
    `duration_hours`, `return_period` in years, `depth_mm`, its confidence limits `lower_mm` and `upper_mm`, `status`
    and `extrapolated`. For many places, `place` numbers the places from 0.
    """

    title: str
    """A line that says what was estimated, and where."""
    notes: list[str] = field()
    """Sentences that help in reading the table, such as what allowance was made for warming."""
    warnings: list[str] = field()
    """Sentences that give reasons to doubt a depth, or say why one is missing."""
    _table: pa.Table
    _terms: Terms
    _draw: Callable[["Axes"], None]

    @property
    def rows(self) -> list[Row]:
        """Every row, as a dictionary by column name. A missing value is None."""
        return self._table.to_pylist()

    def to_arrow(self) -> pa.Table:
        """Return every row and column as an Arrow table."""
        return self._table

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of the curves at one place or catchment, or a map of many places."""
        from rarerain._plots.drawing import drawn

        return drawn(self._draw)

    def _naming_column(self) -> str:
        """Of many places: the frame's first column, if it holds a different text for each."""
        table = self._table
        if "place" not in table.column_names or not pa.types.is_string(table[1].type):
            return "place"
        return table.column_names[1] if len(table[1].unique()) == len(table["place"].unique()) > 1 else "place"

    def _shown(self) -> tuple[str, "pd.DataFrame"]:
        import pandas as pd

        terms, cells = self._terms, dict[str, dict[Any, str]]()
        methods, name = set(self._table["method"].to_pylist()), self._naming_column()
        for row in self._table.slice(0, _MOST_ROWS_WORDED).to_pylist():
            label, limits = terms.rarity_text(row["return_period"]), row.get("lower_mm") and terms.limits_text(row)
            text = "-" if row["depth_mm"] is None else f"{terms.cell(row)}{'*' * bool(row['extrapolated'])}"
            text += f" by {row['method']}" * (len(methods) > 1 and row["depth_mm"] is not None)
            key = (row[name], f"{row['latitude']}, {row['longitude']}", label) if "place" in row else label
            cells.setdefault(duration_text(row["duration_hours"]), {})[key] = text + f" ({limits})" * bool(limits)
        return self.title + ", of which these are the first" * (len(self._table) > _MOST_ROWS_WORDED), pd.DataFrame(
            cells
        )


def estimate(
    latitude: Any = None,
    longitude: Any = None,
    duration_hours: float | str | Iterable[float | str] = (),
    return_period: float | str | Iterable[float | str] = (),
    *,
    store: StorePath = None,
    gauges: Any = None,
    maxima: Any = None,
    step_hours: float | None = None,
    sliding: bool = False,
    catchment_id: str | None = None,
    reduction: str | None = None,
    region: str | None = None,
    method: str | None = None,
    limits: bool | None = None,
    level: float | None = None,
    as_of: int | None = None,
    elevation_m: float | None = None,
    mean_annual_mm: float | None = None,
    anchor: str | os.PathLike[str] | None = None,
    anchor_years: float = 100,
    warming_k: float | None = None,
    scenario: str | None = None,
    year: int | None = None,
    rates: Any = None,
    allowance_percent: Any = None,
    units: str = "mm",
    intensity: bool = False,
    rarity: str | None = None,
) -> DesignRainfall:
    """Estimate design rainfall by duration and return period, at a place, at many places or over a catchment.

    A design depth is the index rainfall, which is the 2-year depth kriged between the gauges, times a growth factor
    from a regional method. The durations are then made to agree, so that depth never falls and intensity never rises as
    the duration grows. Over a catchment, the mean of the point depths is multiplied by an areal reduction factor. This
    is the table that `rarerain estimate` prints.

    Say where in one of three ways:

    - `latitude` and `longitude` give one place in decimal degrees, with south and west negative.
    - For many places, give two lists, or give as `latitude` a data frame with the columns latitude and longitude. Its
      other columns are kept in the result, and any called elevation_m and mean_annual_mm describe each place.
    - `catchment_id` names a catchment in the store. `reduction` then chooses the areal reduction factor, such as
      "bell", "handbook" or "arr", and `region` names the Australian zone that "arr" needs.

    Say what to estimate. Whatever is left out takes its value from the store's settings.

    - `duration_hours` is one duration or several, each in hours or as text such as "15min" or "3d".
    - `return_period` is one rarity or several, each in years or as text such as "1%" (an annual exceedance probability)
      or "2EY" (exceedances a year).
    - `method` names the regional method, such as "forgex", "lh_moments" or "smooth". If you name none, "smooth" stands
      in wherever the store's default has too little data, and a warning says so.
    - `limits` says whether to give confidence limits. By default one place or a catchment has them, and many places do
      not. `level` is their confidence level, such as 0.9.
    - `as_of` is the last water year of the records to use.
    - `elevation_m` and `mean_annual_mm` are the place's height in metres and mean annual rainfall in mm, for the
      methods and the kriging that use them.
    - `anchor` is the file of an official table for one place, as for `compare`. Its depths are used up to the return
      period `anchor_years`, and the rarer depths are scaled to join them.

    To allow for a warmer climate, give one of these:

    - `warming_k` is the global warming in kelvin since the period of the records. Each depth is multiplied by
      `(1 + a / 100) ** warming_k`. The rate a is set by `rates`, in per cent for each kelvin: "arr" (the default, from
      Australian Rainfall and Runoff 4.2), "clausius_clapeyron", "local", a number, or text such as "1h=15,24h=8".
    - `scenario` and `year`, such as "SSP2-4.5" and 2080, look that warming up.
    - `allowance_percent` raises the depths by a fixed percentage, or by one for each duration.

    Three arguments change only what is shown, and add columns beside those in mm. `units` is "mm" or "in", `intensity`
    shows the depth per hour, and `rarity` is "years", "aep" or "ey".

    `store` is the store's folder, as for `connect`. For a first try without a store, give `gauges` and `maxima` as data
    frames or files. Then `step_hours` is the interval in hours at which the gauges were read, or `sliding` says that
    the maxima are already those of a sliding window, as for `load`.

    Returns a `DesignRainfall`. Read its `warnings` before you use its numbers.

    Raises `ArgumentError` for a wrong argument, `StoreError` if the store cannot be opened, and `InputError` if records
    or an official table cannot be read. Raises `RarerainError` if one place or a catchment has no estimate at all.
    Among many places, such a place has a status that says why, and no depth.

    Example:
        >>> table = rarerain.estimate(42.65, -73.75, duration_hours=24, return_period=[10, 100], limits=False)
        >>> [(row["return_period"], round(row["depth_mm"]), row["status"]) for row in table.rows]
        [(10.0, 80, 'ok'), (100.0, 118, 'ok')]
    """
    rarities, warming = as_list(return_period), Warming.asked(warming_k, scenario, year, rates, allowance_percent)
    terms = terms_for(rarities, units, intensity, rarity)
    choices: dict[str, Any] = {
        "method": method,
        "durations_hours": for_sql(as_list(duration_hours)),
        "return_periods": for_sql(rarities),
    }
    choices |= arguments_of(warming)
    at_points = {"level": level, "as_of": as_of, "elevation_m": elevation_m, "mean_annual_mm": mean_annual_mm}
    for name in ("elevation_m", "mean_annual_mm"):
        if not isinstance(at_points[name], Real | None):
            raise ArgumentError(
                f"{name} must be one number. To give each place its own, make it a column of the frame."
            )
    _check_subject(latitude, longitude, catchment_id, [anchor, elevation_m, mean_annual_mm], [reduction, region])
    connection, loaded = _connection(store, gauges, maxima, step_hours, sliding)
    with plain_errors():
        if catchment_id is not None:
            choices |= {"limits": limits is not False, "level": level, "as_of": as_of}
            made = _over_catchment(connection, catchment_id, terms, reduction=reduction, region=region, **choices)
        elif isinstance(latitude, Real) and isinstance(longitude, Real):
            official = (read_official(anchor), anchor_years) if anchor else None
            made = _at_place(
                connection,
                (float(latitude), float(longitude)),
                terms,
                official,
                limits=limits is not False,
                **at_points,
                **choices,
            )
        elif anchor:
            raise ArgumentError("An official table is for one place, so many places take no anchor.")
        else:
            made = _at_many(connection, _frame(latitude, longitude), terms, limits=bool(limits), **at_points, **choices)
    if maxima is None:
        return made
    # The commands that a warning offers need a store.
    declare = "Give step_hours, as in step_hours=24, or sliding=True if they slide already."
    told = [re.sub(r"Declare the step, as in .*", declare, warning) for warning in (*made.warnings, *loaded)]
    return replace(made, warnings=[warning.removesuffix(" See `rarerain check`.") for warning in told])


def _check_subject(
    latitude: Any, longitude: Any, catchment_id: str | None, of_points: list[Any], of_areas: list[Any]
) -> None:
    if catchment_id is None and latitude is None:
        raise ArgumentError("Give a latitude and a longitude, a data frame of them, or a catchment_id.")
    if catchment_id is None and any(value is not None for value in of_areas):
        raise ArgumentError("Only a catchment takes a reduction or a region.")
    if catchment_id is not None and any(value is not None for value in (latitude, longitude, *of_points)):
        raise ArgumentError("A catchment takes no place, descriptors or anchor.")


def _connection(
    store: StorePath, gauges: Any, maxima: Any, step_hours: float | None, sliding: bool
) -> tuple[Connection, list[str]]:
    """With what loading found, if the records were given. Their store lasts as long as the connection."""
    if gauges is None and maxima is None:
        if step_hours or sliding:
            raise ArgumentError("step_hours and sliding describe the maxima given. For a store, use rarerain.declare.")
        return connect(store), []
    if maxima is None or store is not None:
        raise ArgumentError("Give gauges and maxima, or else a store. To keep the records, use rarerain.load.")
    from rarerain._loading.load import load

    folder = tempfile.mkdtemp(prefix="rarerain-")
    try:
        declared: dict[str, Any] = {
            name: value for name, value in (("step_hours", step_hours), ("sliding", sliding)) if value
        }
        reports = load(*(frame for frame in (gauges, maxima) if frame is not None), store=folder, **declared)
        connection = connect(folder)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(connection, shutil.rmtree, folder, ignore_errors=True)
    return connection, [note for report in reports for note in report.notes if "step_hours" not in note]


def _frame(latitude: Any, longitude: Any) -> Any:
    if longitude is None:
        return latitude
    if hasattr(latitude, "columns"):
        raise ArgumentError("After a frame of places, name the arguments, as in duration_hours=24, return_period=100.")
    north, east = as_list(latitude), as_list(longitude)
    if len(north) != len(east) or not all(isinstance(value, Real | None) for value in (*north, *east)):
        raise ArgumentError(
            "latitude and longitude must be two numbers, or two lists of numbers that are equally long."
        )
    return pa.table(
        {
            "latitude": pa.array(north, pa.float64(), from_pandas=True),
            "longitude": pa.array(east, pa.float64(), from_pandas=True),
        }
    )


def _at_place(
    connection: Connection, place: tuple[float, float], terms: Terms, official: Any, **choices: Any
) -> DesignRainfall:
    table = place_table(connection, *place, terms, **choices)
    if not table.has_estimate:
        raise RarerainError("\n".join([f"There is no estimate at {place[0]}, {place[1]}.", *table.warnings]))
    if official:
        known = {name: choices[name] for name in ("as_of", "elevation_m", "mean_annual_mm")}
        table = anchored(connection, table, *official, **known)
    title = table.title(f"{place[0]}, {place[1]}", bool(official), choices["limits"])

    def draw(axes: "Axes") -> None:
        from rarerain._plots.tables import draw_table

        draw_table(axes, table, terms, were_asked_for=bool(choices["return_periods"]))

    return DesignRainfall(title, table.notes, table.warnings, _arrow(table.rows, terms), terms, draw)


def _over_catchment(connection: Connection, catchment_id: str, terms: Terms, **choices: Any) -> DesignRainfall:
    table = catchment_table(connection, catchment_id, terms, **choices)
    if not any(row["depth_mm"] for row in table.rows):
        raise RarerainError("\n".join([f"There is no estimate for {catchment_id}.", *table.warnings]))
    title = f"Design rainfall in {terms.unit_in_words} over {catchment_id}, by {table.rows[0]['method']}"

    def draw(axes: "Axes") -> None:
        from rarerain._plots.tables import draw_curves

        draw_curves(
            axes,
            table.rows,
            terms,
            title,
            table.level if table.has_limits else None,
            were_asked_for=bool(choices["return_periods"]),
        )

    return DesignRainfall(title, [table.note], table.warnings, _arrow(table.rows, terms), terms, draw)


def _at_many(connection: Connection, frame: Any, terms: Terms, **choices: Any) -> DesignRainfall:
    found = many_places(connection, frame, **choices)
    table, count = found.rows, len(found.rows["place"].unique())
    if terms != Terms() or found.rows["from_peaks"].null_count < len(table):
        shown = ["duration_hours", "return_period", "depth_mm", "lower_mm", "upper_mm", "from_peaks"]
        added = _arrow(table.select(shown).to_pylist(), terms).drop_columns(shown)
        table = pa.Table.from_arrays([*table.columns, *added.columns], [*table.column_names, *added.column_names])
    notes = [
        *[EXTRAPOLATED_NOTE] * any(table["extrapolated"].to_pylist()),
        *allowance_notes(table.slice(0, 100).to_pylist()),
    ]

    def draw(axes: "Axes") -> None:
        from rarerain._plots.places import draw_places

        draw_places(axes, table, terms)

    title = f"Design rainfall in {terms.unit_in_words} at {counted(count, 'place')}"
    return DesignRainfall(title, notes, found.warnings, table, terms, draw)


def _arrow(rows: list[Row], terms: Terms) -> pa.Table:
    """A column that is NULL throughout still has its type."""
    table = pa.Table.from_pylist(terms.with_columns(rows))
    texts = ("site_id", "index_drift", "top_storm", "top_gauge", "remedy", "climate_source")
    kinds = {name: pa.string() for name in texts} | {"from_peaks": pa.bool_(), "refit_id": pa.int64()}
    return table.cast(
        pa.schema(
            [
                (one.name, kinds.get(one.name, pa.float64()) if one.type == pa.null() else one.type)
                for one in table.schema
            ]
        )
    )
