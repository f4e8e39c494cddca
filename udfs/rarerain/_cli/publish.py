"""`serve`, `report` and `export`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import say, working
from rarerain._cli.options import (
    anchor_options,
    as_of_option,
    catchment_option,
    duration_option,
    life_option,
    method_option,
    pattern_options,
    place_options,
    rarity_options,
    reduction_options,
    store_option,
    terms_options,
    warming_options,
)
from rarerain._errors import needing
from rarerain._wording import counted


@click.command()
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any that is free."
)
@click.option("--host", default="127.0.0.1", show_default=True, help="Any other than loopback needs a token.")
@click.option(
    "--token",
    envvar="RARERAIN_TOKEN",
    default="",
    help="Better set as RARERAIN_TOKEN, where other users cannot see it.",
)
@click.option("--tiles", default="", metavar="URL", help="Background map tiles, as a URL with {z}, {x} and {y}.")
@click.option("--tiles-credit", default="", metavar="TEXT", help="The credit for those tiles, shown on the map.")
@store_option
def serve(store: str | None, host: str, port: int, token: str, tiles: str, tiles_credit: str) -> None:
    """Serve the web page, the feeds and the API.

    It follows the store's current snapshot, and needs the serve extra.
    """
    with needing("serve"):
        from rarerain._server import app
    from rarerain._store.folder import Store

    app.serve(Store.at(store), host, port, token.strip(), tiles, tiles_credit)


@click.command()
@place_options(required=False)
@catchment_option
@click.option(
    "-o", "--output", "path", default="rarerain-report.html", show_default=True, metavar="FILE", help="An .html file."
)
@method_option
@duration_option(help="Of the figures and the storm, such as 6h. [default: the one held that is nearest to 24]")
@reduction_options
@rarity_options("settings")
@click.option(
    "--lead-with", metavar="YEARS", help="The return period of the first page and the storm. [default: nearest to 100]"
)
@pattern_options
@warming_options()
@life_option
@terms_options()
@click.option("--title", default="", help="Such as the name of the scheme.")
@click.option("--official", metavar="FILE", help="An official table to set beside ours, as for `compare`.")
@anchor_options
@as_of_option
@click.option(
    "--snapshot", type=click.IntRange(min=1), help="An earlier snapshot that is still kept. [default: the current one]"
)
@store_option
def report(**choices: Any) -> None:
    """Write a design report for a place or a catchment, as one HTML file."""
    with working("Writing the report"):
        path = rarerain.report(**choices)
    say(f"Wrote {path}.")


@click.group()
def export() -> None:
    """Copy stored results to PostgreSQL or to a GIS file."""


@export.command()
@click.argument("url", envvar="RARERAIN_POSTGRES_URL")
@click.option("--schema", default="rarerain", show_default=True, help="It is created if need be.")
@store_option
def postgres(url: str, schema: str, store: str | None) -> None:
    """Replace the result tables in one transaction.

    URL is like postgresql://user@host/database, and defaults to RARERAIN_POSTGRES_URL. It needs the postgres extra.
    """
    with working("Exporting"):
        counts = rarerain.export_postgres(url, schema=schema, store=store)
    for name, count in counts.items():
        say(f"{schema}.{name}: {counted(count, 'row')}")


@export.command()
@click.argument("grid")
@click.option(
    "-o",
    "--output",
    "path",
    metavar="FILE",
    help="NetCDF (.nc), or GeoTIFF (.tif) with the gis extra. [default: GRID.nc]",
)
@method_option
@store_option
def grid(grid: str, path: str | None, **choices: Any) -> None:
    """Write a refitted grid as CF NetCDF or GeoTIFF."""
    with working("Exporting"):
        written = rarerain.export_grid(grid, path or f"{grid}.nc", **choices)
    say(f"Wrote {written}.")
