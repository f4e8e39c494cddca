"""`estimate`."""

from typing import TYPE_CHECKING, Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import Number, as_of_option, format_option, method_option, place_options, store_option
from rarerain._errors import RarerainError
from rarerain._wording import duration_text, limits_text

if TYPE_CHECKING:
    from rarerain._answers.place import PlaceTable

_DURATIONS_SIDE_BY_SIDE = 4


@click.command()
@place_options()
@store_option
@method_option
@click.option(
    "--duration", "durations_hours", type=Number(), multiple=True, help="In hours. Repeat for more. [default: settings]"
)
@click.option(
    "--return-period",
    "return_periods",
    type=Number(),
    multiple=True,
    help="In years. Repeat for more. [default: settings]",
)
@click.option("--limits/--no-limits", default=True, show_default=True, help="Confidence limits, by resampling years.")
@click.option("--level", type=Number(), help="Their level, between 0 and 1. [default: settings]")
@click.option("--elevation-m", type=Number(), help="Of the place, to improve the index rainfall.")
@click.option("--mean-annual-mm", type=Number(), help="Of the place, to improve the index rainfall.")
@as_of_option
@format_option
def estimate(store: str | None, form: str, **question: Any) -> None:
    """Design rainfall at a place, by duration and return period."""
    from rarerain._answers.place import place_table

    with working("Fitting"):
        table = place_table(rarerain.connect(store), **question)
    where = f"{question['latitude']}, {question['longitude']}"
    if form != "table":
        print_records(table.rows, form)
    if not table.has_estimate:
        raise RarerainError("\n".join([f"There is no estimate at {where}.", *table.warnings]))
    if form == "table":
        limits = f", with {table.level:.0%} limits" if question["limits"] else ""
        say(f"Design rainfall in mm at {where}, by {question['method']}{limits}\n")
        _print_depths(table)
        _print_support(table)
        say("\n" + "\n".join(table.notes))
    for warning in table.warnings:
        warn(warning)


def _print_depths(table: "PlaceTable") -> None:
    curves = list(table.by_duration.items())
    size = _DURATIONS_SIDE_BY_SIDE if any(row["lower_mm"] for row in table.rows) else 10
    for start in range(0, len(curves), size):
        shown = dict(curves[start : start + size])
        widths = [2 + max(len(limits_text(row)) for row in rows) for rows in shown.values()]
        lines = [
            [f"{cells[0]['return_period']:g} years", *map(_cell, cells, widths)]
            for cells in zip(*shown.values(), strict=True)
        ]
        print_table(["return period", *map(duration_text, shown)], lines, all_right=True)
        say()


def _cell(row: dict[str, Any], width: int) -> str:
    if row["depth_mm"] is None:
        return "-"
    limits = f" {f'({limits_text(row)})':<{width}}" if width > 2 else ""
    return f"{row['depth_mm']:.1f}{'*' if row['extrapolated'] else ' '}{limits}"


def _print_support(table: "PlaceTable") -> None:
    lines = [list(row.values()) for row in table.support]
    print_table(list(table.support[0]), lines, all_right=True)
