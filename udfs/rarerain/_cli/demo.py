"""`demo`."""

import tempfile
from contextlib import ExitStack
from typing import Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import format_option
from rarerain._errors import StoreError
from rarerain._wording import duration_text

_LATITUDE, _LONGITUDE = 42.65, -73.75


@click.command()
@click.option("--store", metavar="DIR", help="Keep the simulated store in this folder, to explore it afterwards.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Chooses the simulated weather.")
@click.option("--report", metavar="FILE", help="Also write a design report, as an .html file.")
@format_option
def demo(store: str | None, seed: int, report: str | None, form: str) -> None:
    """Run the main job on simulated gauges, beside the truth."""
    from rarerain._answers.place import place_table

    with working("Simulating, loading and fitting"), ExitStack() as stack:
        folder = store or stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        network = rarerain.simulate_network(latitude=_LATITUDE, longitude=_LONGITUDE, seed=seed)
        _refuse_other_data(folder, network.gauges)
        rarerain.load(network.gauges, network.annual_maxima, sliding=True, store=folder)
        rows = place_table(rarerain.connect(folder), _LATITUDE, _LONGITUDE, return_periods=[2, 10, 100, 1000]).rows
        if report:
            rarerain.report(_LATITUDE, _LONGITUDE, report, store=folder)
    for row in rows:
        row["simulated_truth_mm"] = float(
            network.true_depth(_LATITUDE, _LONGITUDE, row["duration_hours"], row["return_period"])
        )
    headline = (
        f"These data are simulated: {len(network.gauges)} gauges with {len(network.annual_maxima):,} annual maxima."
    )
    if form != "table":
        warn(headline)
        print_records(rows, form)
        return
    say(f"{headline}\nDesign rainfall in mm at {_LATITUDE}, {_LONGITUDE} by FORGEX, beside the simulated truth:\n")
    lines = [
        [
            duration_text(row["duration_hours"]),
            f"{row['return_period']:g} years",
            f"{row['depth_mm']:.1f}",
            f"{row['lower_mm']:.0f} to {row['upper_mm']:.0f}",
            f"{row['simulated_truth_mm']:.1f}",
            f"{row['depth_mm'] / row['simulated_truth_mm'] - 1:+.1%}",
            row["status"],
        ]
        for row in rows
    ]
    print_table(
        ["duration", "return period", "estimate", "90% limits", "truth", "error", "status"], lines, all_right=True
    )
    say("\nThe errors are those of one sample of weather, which all these gauges share. --seed draws another.")
    if store:
        say(f"The simulated store is in {store}. Give that as --store to any command.")
    if report:
        say(f"The design report is in {report}.")


def _refuse_other_data(folder: str, gauges: Any) -> None:
    from rarerain._store.folder import Store

    if Store.at(folder).current():
        connection = rarerain.connect(folder)
        connection.register("simulated", gauges)
        if connection.execute("from gauges anti join simulated using (gauge_id, latitude) limit 1").fetchall():
            raise StoreError(
                f"{folder} holds other gauges, which must not mix with these simulated ones. Name a new folder."
            )
