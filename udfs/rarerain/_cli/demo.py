"""`demo`."""

import shlex
import shutil
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.estimate import print_depths
from rarerain._cli.options import format_option
from rarerain._errors import StoreError

_PLACE = 42.65, -73.75
_PERIODS = [2, 10, 100, 1000]


@click.command()
@click.option("--store", metavar="DIR", help="Keep the simulated store in this folder, to explore it afterwards.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Chooses the simulated weather.")
@click.option(
    "--regions",
    type=click.IntRange(1, 240),
    default=60,
    show_default=True,
    help="How many simulated regions the limits are tested in.",
)
@click.option("--report", metavar="FILE", help="Also write a design report, as an .html file.")
@format_option
def demo(store: str | None, seed: int, regions: int, report: str | None, form: str) -> None:
    """Make a design table from simulated gauges, and test its limits against the truth.

    With --format csv or json it gives the table alone, with the true depths beside it.
    """
    from rarerain._explained_results.place import place_table

    with working("Simulating, loading and fitting"), ExitStack() as stack:
        folder = store or stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        network = rarerain.simulate_network(latitude=_PLACE[0], longitude=_PLACE[1], seed=seed)
        _refuse_other_data(folder, network.gauges)
        rarerain.load(network.gauges, network.annual_maxima, sliding=True, store=folder)
        table = place_table(rarerain.connect(folder), *_PLACE, return_periods=_PERIODS)
        if report:
            rarerain.report(*_PLACE, report, store=folder)
    headline = (
        f"These data are simulated: {len(network.gauges)} gauges with {len(network.annual_maxima):,} annual maxima."
    )
    if form != "table":
        warn(headline)
        truths = (network.true_depth(*_PLACE, row["duration_hours"], row["return_period"]) for row in table.rows)
        print_records(
            [row | {"simulated_truth_mm": float(mm)} for row, mm in zip(table.rows, truths, strict=True)], form
        )
        return
    say(f"{headline}\n\n{table.title(f'{_PLACE[0]}, {_PLACE[1]}', is_anchored=False, with_limits=True)}\n")
    print_depths(table)
    _print_coverage(regions, seed)
    if report:
        say(f"The design report is in {report}.")
    say(_what_next(store))


def _print_coverage(regions: int, seed: int) -> None:
    import numpy as np

    from rarerain._coverage import GAUGES, YEARS, try_limits

    say(
        "Can such limits be trusted? One table cannot tell, since all its depths share one sample of weather,\n"
        "and are too high or too low together. So here is the 24 h depth beside the simulated truth in\n"
        f"{regions} more regions. Each has its own weather, and {GAUGES} gauges with up to {YEARS} years.\n"
    )
    with working("Testing the limits"):
        trial = try_limits(regions, _PERIODS, seed)
    lines = [
        [
            f"{years} years",
            f"{holds.sum():.0f} of {regions} ({holds.mean():.0%})",
            f"{np.nanmean(errors):+.1%}",
            f"{np.nanmedian(np.abs(errors)):.1%}",
        ]
        for years, holds, errors in zip(_PERIODS, trial.holds.T, trial.errors.T, strict=True)
    ]
    print_table(["return period", "90% limits held the truth", "mean error", "typical error"], lines, all_right=True)
    low, high = trial.expected
    say(
        f"\nIn all, the limits held {trial.holds.mean():.0%} of the true depths. Perfect 90% limits would hold "
        f"from {low} to {high}\nof {regions} in a row of this table, by chance. --seed draws other weather.\n"
    )


def _what_next(store: str | None) -> str:
    # After `make demo` the program is in an environment that has not been activated.
    is_on_path = shutil.which("rarerain") or Path(sys.argv[0]).stem != "rarerain"
    program = "rarerain" if is_on_path else shlex.quote(sys.argv[0])
    if not store:
        return f"Next, keep the simulated gauges to try any command on:\n  {program} demo --store rarerain-demo"
    asked = f"--lat {_PLACE[0]} --lon {_PLACE[1]} --duration 6h --store {shlex.quote(store)}"
    return f"Next, make a design storm from the simulated gauges:\n  {program} hyetograph {asked}"


def _refuse_other_data(folder: str, gauges: Any) -> None:
    from rarerain._store.folder import Store

    if Store.at(folder).current():
        connection = rarerain.connect(folder)
        connection.register("simulated", gauges)
        if connection.execute("from gauges anti join simulated using (gauge_id, latitude) limit 1").fetchall():
            raise StoreError(
                f"{folder} holds other gauges, which must not mix with these simulated ones. Name a new folder."
            )
