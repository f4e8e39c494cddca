"""`storms`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import say, working
from rarerain._cli.options import Number, duration_option, store_option
from rarerain._wording import counted


@click.group()
def storms() -> None:
    """Catalogues and models for storm transposition."""


@storms.command()
@click.argument("catalogue")
@click.argument("path", metavar="FILE")
@click.option("--years", type=Number(), required=True, help="How many years it holds every such storm of.")
@duration_option(default=24, show_default=True, help="Of its depths.")
@click.option("--threshold-mm", type=Number(), help="The centre depth above which it is complete. [default: its least]")
@store_option
def load(**given: Any) -> None:
    """Load a catalogue from a CSV file.

    It has a row for each storm and area, with storm_id, latitude, longitude, area_km2 and depth_mm, and perhaps date,
    elongation and orientation_degrees. An area of 0 gives the depth at the centre.
    """
    _tell(rarerain.load_storms(**given))


@storms.command()
@click.argument("catalogue")
@click.option("--threshold-mm", type=Number(), required=True, help="The least total at a storm's wettest gauge.")
@click.option("--days", type=int, default=1, show_default=True, help="The duration.")
@click.option("--radius-km", type=Number(), default=150, show_default=True, help="How far out to measure each storm.")
@store_option
def build(**given: Any) -> None:
    """Build a catalogue from the store's daily readings."""
    with working("Finding storms"):
        report = rarerain.build_storms(**given)
    _tell(report)


@storms.command()
@click.argument("model")
@click.argument("catalogue")
@click.option(
    "--centres", default="kernel", show_default=True, help="Their distribution: kernel, normal, uniform or mixed."
)
@click.option("--region", metavar="ID", help="A catchment that bounds them. Uniform and mixed need one.")
@click.option("--cutoff-mm", type=Number(), help="For mixed: storms with a centre depth under this are uniform.")
@store_option
def fit(**given: Any) -> None:
    """Fit a named model to a catalogue."""
    _tell(rarerain.fit_storm_model(**given))


def _tell(report: Any) -> None:
    say(f"Load {report.load_id}: {report.file_name}, with {counted(report.rows_added, 'storm')}.")
