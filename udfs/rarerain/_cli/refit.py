"""`refit` and `airflow`."""

from dataclasses import asdict

import click

import rarerain
from rarerain._cli.console import print_records, say, working
from rarerain._cli.options import format_option, store_option
from rarerain._wording import counted


@click.command()
@click.option("--full", is_flag=True, help="Fit every curve, changed or not.")
@store_option
@format_option
def refit(full: bool, store: str | None, form: str) -> None:
    """Update design_rainfall and the feeds, fitting only what changed.

    The sites, methods, durations and return periods are those in the settings.
    """
    with working("Refitting"):
        report = rarerain.refit(store, full=full)
    if form != "table":
        print_records([asdict(report)], form)
        return
    say(
        f"Refit {report.refit_id}: {counted(report.curves_fitted, 'curve')} fitted, {report.curves_kept:,} kept, "
        f"{counted(report.estimates_changed, 'estimate')} new or changed."
    )


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), default=8080, show_default=True, help="On 127.0.0.1.")
@click.option(
    "--keep-days",
    type=click.FloatRange(2, 36500),
    default=14,
    show_default=True,
    help="Of Airflow's own logs and runs.",
)
@store_option
def airflow(port: int, keep_days: float, store: str | None) -> None:
    """Run a local Airflow that loads the inbox and refits.

    It needs the airflow extra, keeps its own files in the store, and runs until you stop it.
    """
    from rarerain._automation.local_airflow import run_airflow
    from rarerain._store.folder import Store

    run_airflow(Store.at(store), port, keep_days)
