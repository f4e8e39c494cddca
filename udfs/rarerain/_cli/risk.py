"""`risk`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import print_lines, print_records, say, warn, working
from rarerain._cli.options import (
    Number,
    as_of_option,
    duration_option,
    format_option,
    life_option,
    method_option,
    place_options,
    rarity_options,
    store_option,
    terms_options,
    warming_options,
)
from rarerain._errors import RarerainError
from rarerain._terms import UNITS
from rarerain._terms.typed import terms_for


@click.command()
@place_options()
@life_option
@duration_option(default=24, help="In hours, or as 15min, 6h or 3d. [default: 24]")
@rarity_options("100", only_one=True)
@click.option("--depth", type=Number(), help="Or a depth, in the --units.")
@click.option("--chance", type=Number(), metavar="PERCENT", help="Or the chance to accept, to find the depth for it.")
@warming_options(with_year=False)
@terms_options()
@method_option
@as_of_option
@format_option
@store_option
def risk(
    latitude: float,
    longitude: float,
    duration_hours: float,
    life: tuple[int, int] | None,
    return_periods: list[Any],
    depth: float | None,
    chance: float | None,
    form: str,
    store: str | None,
    **choices: Any,
) -> None:
    """The chance that a depth is passed in a design life, with and without warming.

    Unless an allowance is named, it shows every scenario.
    """
    from rarerain._explained_results.climate import risk_table, usual_life, what_gauges_say
    from rarerain._explained_results.place import place_table

    terms = terms_for(return_periods, *map(choices.pop, ("units", "intensity", "rarity")))
    if len(return_periods) + (depth is not None) + (chance is not None) > 1:
        raise click.UsageError("Give only one of a return period, --depth and --chance.")
    if chance is not None and not 0 < chance < 100:
        raise click.UsageError("--chance must be between 0 and 100 per cent.")
    given = {"depth_mm": depth and depth * UNITS[terms.units], "chance": chance and chance / 100}
    given["return_period"] = (return_periods or [100])[0] if (depth, chance) == (None, None) else None
    with working("Fitting"):
        connection, known = rarerain.connect(store), {name: choices[name] for name in ("method", "as_of")}
        depths = place_table(
            connection, latitude, longitude, terms, durations_hours=[duration_hours], limits=False, **known
        )
        if not depths.has_estimate:
            raise RarerainError("\n".join([f"There is no estimate at {latitude}, {longitude}.", *depths.warnings]))
        asked = choices | given | {"method": depths.method}
        table = risk_table(connection, (latitude, longitude, duration_hours), life or usual_life(), terms, **asked)
    if not table.has_estimate:
        raise RarerainError("\n".join(["There is no such depth or chance.", *table.warnings]))
    if form == "table":
        say(f"{table.title}, at {latitude}, {longitude} by {depths.method}\n")
        print_lines(table.lines)
        say(
            "\n".join(
                ["", *table.notes, what_gauges_say(connection, latitude, longitude, duration_hours, known["as_of"])]
            )
        )
    else:
        print_records(table.rows, form)
    for warning in (*depths.warnings, *table.warnings):
        warn(warning)
