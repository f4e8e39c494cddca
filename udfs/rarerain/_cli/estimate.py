"""`estimate`."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import (
    Number,
    as_of_option,
    format_option,
    method_option,
    place_options,
    store_option,
)
from rarerain._errors import RarerainError
from rarerain._status import MEANINGS, Status
from rarerain._wording import duration_text

if TYPE_CHECKING:
    from rarerain._sql import Connection

Row = dict[str, Any]


@click.command()
@place_options()
@store_option
@method_option
@click.option(
    "--duration",
    "durations",
    type=Number(),
    multiple=True,
    help="In hours. Repeat for more. [default: settings]",
)
@click.option(
    "--return-period",
    "periods",
    type=Number(),
    multiple=True,
    help="In years. Repeat for more. [default: settings]",
)
@as_of_option
@format_option
def estimate(store: str | None, form: str, **question: Any) -> None:
    """Design rainfall at a place, by duration and return period."""
    with working("Fitting"):
        connection = rarerain.connect(store)
        rows = design_rows(connection, **question)
        problems = _problems(rows) + _doubts(connection, rows, question["as_of"])
    if not any(row["depth_mm"] for row in rows):
        if form != "table":
            print_records(rows, form)
        raise RarerainError(
            "\n".join([f"There is no estimate at {question['latitude']}, {question['longitude']}.", *problems])
        )
    if form == "table":
        say(f"Design rainfall in mm at {question['latitude']}, {question['longitude']}, by {question['method']}\n")
        _print_depths(rows)
        say()
        _print_support(rows)
    else:
        print_records(rows, form)
    for problem in problems:
        warn(problem)


def design_rows(
    connection: "Connection", durations: tuple[float, ...], periods: tuple[float, ...], **question: Any
) -> list[Row]:
    from rarerain._sql import rows, run

    found = rows(
        run(
            connection, "queries/estimate", durations=list(durations) or None, periods=list(periods) or None, **question
        )
    )
    if not found:
        raise RarerainError(
            "The store holds no annual maxima yet. Load some, and see `rarerain status` for gauges without coordinates."
        )
    return found


def _by_duration(rows: list[Row]) -> dict[str, list[Row]]:
    return {duration_text(hours): list(group) for hours, group in groupby(rows, lambda row: row["duration_hours"])}


def _print_depths(rows: list[Row]) -> None:
    curves = _by_duration(rows)
    lines = [
        [f"{cells[0]['return_period']:g} years", *map(_depth_text, cells)]
        for cells in zip(*curves.values(), strict=True)
    ]
    print_table(["return period", *(f"{duration} " for duration in curves)], lines, all_right=True)
    if any(row["extrapolated"] for row in rows):
        say("* extrapolated: outside the return periods that the data support")


def _depth_text(row: Row) -> str:
    return "- " if row["depth_mm"] is None else f"{row['depth_mm']:.1f}{'*' if row['extrapolated'] else ' '}"


def _print_support(rows: list[Row]) -> None:
    lines = [
        [
            duration,
            f"{row['gauges']:,}",
            f"{row['station_years']:,}",
            f"{row['radius_km']:.0f} km",
            f"{row['reach_years']:,.0f} years",
        ]
        for duration, (row, *_) in _by_duration(rows).items()
        if row["reach_years"]
    ]
    print_table(["duration", "gauges", "station-years", "radius", "data reach"], lines, all_right=True)


def _problems(rows: list[Row]) -> list[str]:
    durations: dict[str, dict[str, None]] = {}
    for row in rows:
        if row["status"] not in (Status.OK.label, Status.EXTRAPOLATED.label):
            durations.setdefault(row["status"], {})[duration_text(row["duration_hours"])] = None
    return [f"{', '.join(names)}: {status}. {MEANINGS[status]}" for status, names in durations.items()]


def _doubts(connection: "Connection", rows: list[Row], as_of: int | None) -> list[str]:
    from rarerain._sql import run

    return [
        f"{duration}: {doubt}"
        for duration, (row, *_) in _by_duration(rows).items()
        if row["flagged_points"]
        for (doubt,) in run(connection, "queries/doubts", **row, as_of=as_of).fetchall()
    ]
