"""`plot`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import say, working
from rarerain._cli.options import (
    Number,
    as_of_option,
    catchment_option,
    duration_option,
    method_option,
    pattern_options,
    place_options,
    rarity_options,
    reduction_options,
    store_option,
    terms_options,
    warming_options,
)
from rarerain._plots import KINDS


@click.command()
@click.argument("kind", type=click.Choice(list(KINDS)), metavar="KIND")
@place_options(required=False)
@click.option("-o", "--output", "path", metavar="FILE", help="A .png or .svg file. [default: KIND.png]")
@duration_option(help="In hours, or as 15min, 6h or 3d. [default: the one held that is nearest to 24]")
@click.option("--gauge", "gauge_id", metavar="ID", help="For record and partial-sums.")
@catchment_option
@reduction_options
@rarity_options("settings, or 100 for a storm")
@pattern_options
@warming_options()
@terms_options(units=None)
@click.option("--model", help="A storm model. [default: the store's newest]")
@click.option("--probability", type=Number(), help="For storm-map. [default: 1e-6]")
@click.option("--area-km2", type=Number(), help="For storm-map. [default: 250]")
@method_option
@as_of_option
@store_option
def plot(kind: str, path: str | None, return_periods: list[Any], intensity: bool, **subject: Any) -> None:
    """Draw a figure. KIND is one of:

    \b
    growth        the growth curve at a place, with its pooled and netmax points
    networks      the FORGEX networks round a place
    gauges        a map of the gauges behind an estimate, drawn by their weights
    ddf           depth against duration at a place, with confidence bands
    idf           intensity against duration, on logarithmic axes
    storm         a design storm at a place or over a catchment, as `hyetograph` gives it
    warming       a depth against the year, in each scenario of warming
    methods       all methods at a place
    ratios        the L-moment ratio diagram of a place's region
    record        a gauge's record beside its neighbours', with the doubts marked
    partial-sums  the search for a step in a gauge's maxima
    variogram     the variogram of the gauges' median maxima
    map           those medians, kriged
    reduction     a catchment's areal reduction factors
    transposition a catchment's curves by its gauges and by storm transposition, joined
    storm-fit     how a storm model fits its catalogue and the gauges
    storm-map     the depth with one probability, by storm transposition
    """
    path = path or f"{kind}.png"
    subject |= {"return_period": return_periods or None, "intensity": intensity or None}
    with working("Drawing"):
        rarerain.plot(kind, path=path, **{name: value for name, value in subject.items() if value is not None})
    say(f"Wrote {path}.")
