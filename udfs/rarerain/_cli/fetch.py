"""`fetch`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import say, warn, working
from rarerain._cli.options import Number, place_options, store_option
from rarerain._wording import counted


@click.group()
def fetch() -> None:
    """Download and load the gauges round a place."""


@fetch.command()
@place_options()
@click.option(
    "--radius-km", type=Number(), default=100, show_default=True, help="FORGEX can use gauges up to 200 km away."
)
@click.option("--min-years", type=int, default=10, show_default=True, help="Leave out stations with a shorter span.")
@click.option(
    "--mirror", metavar="URL", help="The folder that holds ghcnd-stations.txt. [default: fetch.mirror, else NOAA]"
)
@click.option(
    "--hold/--no-hold", default=True, help="Whether downloads that would move estimates far wait for approval."
)
@store_option
def ghcn(**question: Any) -> None:
    """Daily rainfall from NOAA's Global Historical Climatology Network.

    Downloads are kept in the store. Run it again to resume, or to fetch what has changed.
    """
    with working("Fetching and loading"):
        report = rarerain.fetch_ghcn(**question)
    for reason in report.skipped:
        warn(f"Left out: {reason}")
    for note in report.warnings:
        warn(note)
    if report.held:
        name = report.held
        say(f"Nothing was loaded. The account is in inbox/held/{name}.account.txt.")
        say(f"Run `rarerain approve {name}` or `rarerain reject {name}`.")
        return
    readings = [load for load in report.loads if load.kind == "readings"]
    say(
        f"{counted(report.stations, 'station')}, {counted(report.files_downloaded, 'file')} downloaded, "
        f"{counted(sum(load.rows_added for load in readings), 'reading')} added, "
        f"{sum(load.rows_revised for load in readings):,} revised."
    )
