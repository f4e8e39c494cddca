"""`storms`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import print_records, say, warn, working
from rarerain._cli.options import Number, duration_option, format_option, store_option
from rarerain._status import MEANINGS
from rarerain._wording import counted

_SAID_ONCE = ("occurred_on", "target_mm", "probability", "step_minutes", "steps_mm", "status")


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
@click.argument("grids", nargs=-1, metavar="[GRIDS]...")
@click.option("--threshold-mm", type=Number(), help="The least total at a gauge, or mean over the catchment's shape.")
@click.option("--days", type=int, help="From readings: the duration. [default: 1]")
@click.option(
    "--radius-km", type=Number(), help="From readings: totals within twice this are one storm. [default: 150]"
)
@click.option("--catchment", "catchment_id", metavar="ID", help="From grids: the catchment whose shape is used.")
@duration_option(help="From grids: in hours, or as 90min or 3d. [default: 24]")
@click.option(
    "--region", metavar="ID", help="From grids: a catchment that bounds the placings. [default: the whole grid]"
)
@click.option("--storms", type=int, help="From grids: how many to keep, if there is no threshold. [default: 10 a year]")
@click.option("--years", type=Number(), help="From grids: how many they stand for. [default: the time that they span]")
@click.option("--variable", metavar="NAME", help="From grids: the rain, if no one variable is named as that.")
@click.option("--units", metavar="UNIT", help="From grids: such as mm or mm/h, if the files name none.")
@click.option("--absent-is-dry", is_flag=True, help="From grids: steps that no file holds had no rain.")
@store_option
def build(**given: Any) -> None:
    """Build a catalogue from the store's daily readings, or from GRIDS: CF NetCDF files, or folders of them."""
    with working("Finding storms"):
        report = rarerain.build_storms(**given)
    _tell(report)


@storms.command()
@click.argument("model")
@click.argument("catalogue")
@click.option(
    "--centres", default="kernel", show_default=True, help="Their distribution: kernel, normal, uniform or mixed."
)
@click.option("--region", metavar="ID", help="A catchment that bounds them.")
@click.option("--cutoff-mm", type=Number(), help="For mixed: storms with a centre depth under this are uniform.")
@click.option(
    "--tail", default="exponential", show_default=True, help="Of centre depths: exponential, or the heavier pareto."
)
@click.option(
    "--edge-mm", type=Number(), help="No rain falls outside this isohyet. The paper's is 76.2. [default: none]"
)
@click.option("--rescale", is_flag=True, help="Scale gridded storms by the gauges' index rainfall.")
@store_option
def fit(**given: Any) -> None:
    """Fit a named model to a catalogue, and check it against the gauges."""
    with working("Fitting"):
        report = rarerain.fit_storm_model(**given)
    _tell(report)


@storms.command()
@click.argument("model")
@click.option("--catchment", "catchment_id", metavar="ID", required=True, help="A catchment of the store.")
@click.option("--probability", type=Number(), help="An annual probability, such as 1e-4.")
@click.option("--depth-mm", type=Number(), help="Or a mean depth over the catchment.")
@click.option("--placings", type=int, default=1, show_default=True, help="For each gridded storm.")
@click.option("-o", "--output", "path", metavar="FILE", help="A .csv file for the placings' hyetographs.")
@format_option
@store_option
def trace(path: str | None, form: str, store: str | None, **asked: Any) -> None:
    """List the storms that bring a depth to a catchment, with the share of each."""
    from rarerain._outputs.traces import traced_storms, write_hyetographs

    found = traced_storms(store, **asked)
    if path:
        write_hyetographs(found, path)
    shown = [name for name in found[0] if form != "table" or (name not in _SAID_ONCE and found[0][name] is not None)]
    print_records([{name: row[name] for name in shown} for row in found], form)
    warn(f"These storms bring {found[0]['target_mm']:,.1f} mm, with an annual chance of {found[0]['probability']:.2g}.")
    if found[0]["status"] != "ok":
        warn(f"{found[0]['status']}: {MEANINGS[found[0]['status']]}")
    if path:
        warn(f"Wrote {path}.")


def _tell(report: Any) -> None:
    say(f"Load {report.load_id}: {report.file_name}, with {counted(report.rows_added, 'storm')}.")
    for note in report.notes:
        say(note)
