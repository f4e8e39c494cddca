"""`approve`, `reject`, `backup`, `restore` and `verify`."""

from typing import Any

import click

import rarerain
from rarerain._cli.console import say, warn, working
from rarerain._cli.options import store_option

_reason_option = click.option("--reason", default="", help="Why, for the record.")
_by_option = click.option("--by", help="Who decides, for the record. [default: your login name]")


@click.command()
@click.argument("name")
@_reason_option
@_by_option
@click.option("--overwrite", is_flag=True, help="Even if it replaces values that were loaded while it was held.")
@store_option
def approve(name: str, **how: Any) -> None:
    """Load a file that waits in inbox/held.

    Read NAME.account.txt beside it first. The table arrival_decisions records the decision.
    """
    with working("Loading"):
        reports = rarerain.approve(name, **how)
    for report in reports:
        for note in report.notes:
            warn(f"{report.file_name}: {note}")
    loads = ", ".join(str(report.load_id) for report in reports)
    say(f"Approved, as load {loads}. Airflow will refit, or you can run `rarerain refit`.")


@click.command()
@click.argument("name")
@_reason_option
@_by_option
@store_option
def reject(name: str, **how: Any) -> None:
    """Turn away a file that waits in inbox/held.

    It moves to inbox/rejected. The table arrival_decisions records the decision.
    """
    rarerain.reject(name, **how)
    say("Rejected. It is in inbox/rejected, and nothing was loaded.")


@click.command()
@click.argument("file")
@store_option
def backup(file: str, store: str | None) -> None:
    """Write the whole store to one zip file, while the service runs."""
    with working("Writing the backup"):
        path = rarerain.backup(file, store=store)
    say(f"Wrote {path}, of {path.stat().st_size / 1e6:,.1f} MB.")


@click.command()
@click.argument("file")
@store_option
def restore(file: str, store: str | None) -> None:
    """Unpack a backup into a new or empty store."""
    with working("Restoring"):
        say(f"Restored the store at {rarerain.restore(file, store=store)}.")


@click.command()
@store_option
def verify(store: str | None) -> None:
    """Find damaged and missing files, and name the way back.

    It changes nothing, and exits with 1 if it finds any.
    """
    with working("Reading every file"):
        found = rarerain.verify(store)
    for way_back in dict.fromkeys(damage.way_back for damage in found):
        say("".join(f"{one.file} {one.fault}.\n" for one in found if one.way_back == way_back) + f"  {way_back}")
    if found:
        raise click.exceptions.Exit(1)
    say("The store is whole.")
