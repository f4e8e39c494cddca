"""`estimate`."""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

import rarerain
from rarerain._cli.console import print_lines, print_records, print_table, say, warn, working
from rarerain._cli.options import (
    Number,
    anchor_options,
    as_of_option,
    catchment_option,
    duration_option,
    format_option,
    method_option,
    place_options,
    rarity_options,
    reduction_options,
    store_option,
    terms_options,
    warming_options,
)
from rarerain._errors import RarerainError
from rarerain._terms import Terms
from rarerain._terms.typed import for_sql, terms_for
from rarerain._terms.warming import WARMING_ARGUMENTS
from rarerain._wording import duration_text

if TYPE_CHECKING:
    from rarerain._explained_results.place import PlaceTable

_DURATIONS_SIDE_BY_SIDE = 4
_FOR_A_CATCHMENT = ("method", "durations_hours", "return_periods", "reduction", "region", "limits", "level", "as_of")


@click.command()
@place_options(required=False)
@catchment_option
@reduction_options
@store_option
@method_option
@duration_option(
    "durations_hours", multiple=True, help="In hours, or as 15min, 6h or 3d. Repeat for more. [default: settings]"
)
@rarity_options("settings")
@warming_options()
@terms_options()
@click.option("--limits/--no-limits", default=True, show_default=True, help="Confidence limits.")
@click.option("--level", type=Number(), help="Their level, between 0 and 1. [default: settings]")
@click.option("--elevation-m", type=Number(), help="Of the place, to improve the index rainfall.")
@click.option("--mean-annual-mm", type=Number(), help="Of the place, to improve the index rainfall.")
@anchor_options
@as_of_option
@format_option
def estimate(store: str | None, form: str, catchment_id: str | None, anchor_years: float, **question: Any) -> None:
    """Design rainfall at a place or over a catchment, by duration and return period."""
    from rarerain._explained_results.official import anchored
    from rarerain._explained_results.place import place_table
    from rarerain._readers.official import read_official

    rarities = question["return_periods"] = for_sql(question["return_periods"])
    terms = terms_for(rarities, *map(question.pop, ("units", "intensity", "rarity")))
    if catchment_id is not None:
        _estimate_catchment(store, form, catchment_id, terms, question)
        return
    if None in (question["latitude"], question["longitude"]) or question.pop("reduction") or question.pop("region"):
        raise click.UsageError("Give --lat and --lon, or else --catchment. Only a catchment takes --reduction.")
    with working("Fitting"):
        official = read_official(anchor) if (anchor := question.pop("anchor")) else None
        table = place_table(connection := rarerain.connect(store), terms=terms, **question)
        if official and table.has_estimate:
            known = {name: question[name] for name in ("as_of", "elevation_m", "mean_annual_mm")}
            table = anchored(connection, table, official, anchor_years, **known)
    where = f"{question['latitude']}, {question['longitude']}"
    if form != "table":
        print_records(terms.with_columns(table.rows), form)
    if not table.has_estimate:
        raise RarerainError("\n".join([f"There is no estimate at {where}.", *table.warnings]))
    if form == "table":
        say(table.title(where, bool(official), question["limits"]) + "\n")
        print_depths(table)
        if table.allowance:
            say("The same without warming\n")
            print_depths(table.unadjusted)
            print_lines(table.allowance)
            say()
        print_lines(table.support)
        say("\n" + "\n".join(table.notes))
    for warning in table.warnings:
        warn(warning)


def _estimate_catchment(
    store: str | None, form: str, catchment_id: str, terms: Terms, question: dict[str, Any]
) -> None:
    from rarerain._explained_results.catchment import catchment_table

    choices = {name: question.pop(name) for name in (*_FOR_A_CATCHMENT, *WARMING_ARGUMENTS)}
    if any(value is not None for value in question.values()):
        raise click.UsageError("--catchment takes no --lat, --lon, --elevation-m, --mean-annual-mm or --anchor.")
    with working("Fitting"):
        table = catchment_table(rarerain.connect(store), catchment_id, terms, **choices)
    if form != "table":
        print_records(terms.with_columns(table.rows), form)
    if not any(row["depth_mm"] for row in table.rows):
        raise RarerainError("\n".join([f"There is no estimate for {catchment_id}.", *table.warnings]))
    if form == "table":
        say(
            f"Design rainfall in {terms.unit_in_words} over {catchment_id} "
            f"({table.catchment['area_km2']:,.1f} km2), by {table.rows[0]['method']}\n"
        )
        print_table(table.headings, table.lines, all_right=True)
        if table.allowance:
            say()
            print_lines(table.allowance)
        say(f"\n{table.note}")
    for warning in table.warnings:
        warn(warning)


def print_depths(table: "PlaceTable") -> None:
    """A row for each rarity and a column for each duration, in as many tables as fit a terminal's width."""
    curves, terms = list(table.by_duration.items()), table.terms
    size = _DURATIONS_SIDE_BY_SIDE if any(row["lower_mm"] for row in table.rows) else 10
    for start in range(0, len(curves), size):
        shown = dict(curves[start : start + size])
        widths = [2 + max(len(terms.limits_text(row)) for row in rows) for rows in shown.values()]
        lines = [
            [terms.rarity_text(cells[0]["return_period"], "{:g} years"), *map(partial(_cell, terms), cells, widths)]
            for cells in zip(*shown.values(), strict=True)
        ]
        print_table([terms.rarity_heading, *map(duration_text, shown)], lines, all_right=True)
        say()


def _cell(terms: Terms, row: dict[str, Any], width: int) -> str:
    if row["depth_mm"] is None:
        return "-"
    limits = f" {f'({terms.limits_text(row)})' if row['lower_mm'] is not None else '':<{width}}" if width > 2 else ""
    return f"{terms.cell(row)}{'*' if row['extrapolated'] else ' '}{limits}"
