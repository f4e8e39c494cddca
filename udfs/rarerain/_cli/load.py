"""`init` and `load`."""

from dataclasses import asdict
from typing import Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import Number, format_option, options_from, store_option
from rarerain._readers.options import ReadOptions


@click.command()
@store_option
def init(store: str | None) -> None:
    """Create an empty store with its settings file.

    The first load does this too. Use it to choose settings before loading.
    """
    root = rarerain.init(store)
    say(f"The store is ready. Its settings are in {root / 'rarerain.toml'}.")


@click.command()
@click.argument("files", nargs=-1, required=True)
@store_option
@options_from(ReadOptions)
@click.option("--again", is_flag=True, help="Load a file that was loaded before, undoing later revisions of it.")
@format_option
def load(files: tuple[str, ...], store: str | None, form: str, **options: Any) -> None:
    """Load gauges, sites and annual maxima, all or nothing.

    FILES are CSV (also gzipped) or Parquet, in any order, told apart by their columns:

    \b
    gauges  gauge_id, latitude, longitude [, name, elevation_m, mean_annual_mm]
    sites   site_id, latitude, longitude [, the same]
    maxima  gauge_id, water_year, duration_hours, depth_mm [, date, step_hours]

    Loading a file again changes nothing. A changed value is a revision, and the old one is kept.
    """
    with working("Loading"):
        reports = rarerain.load(*files, store=store, **options)
    if form == "table":
        counts = [
            [
                one.load_id,
                one.file_name,
                one.kind,
                one.rows_added,
                one.rows_revised,
                one.rows_unchanged,
                one.rows_missing,
            ]
            for one in reports
        ]
        print_table(["load", "file", "kind", "added", "revised", "unchanged", "missing"], counts)
    else:
        print_records([asdict(report) | {"notes": " ".join(report.notes)} for report in reports], form)
    for report in reports:
        if report.already_loaded:
            warn(f"{report.file_name}: already loaded, as load {report.load_id}. Nothing was changed.")
        for note in report.notes:
            warn(f"{report.file_name}: {note}")


@click.command()
@click.argument("load_ids", metavar="LOAD_ID...", type=int, nargs=-1, required=True)
@click.option("--reason", default="", help="Why, for the record.")
@store_option
def withdraw(load_ids: tuple[int, ...], reason: str, store: str | None) -> None:
    """Take back a load, as if it had never been made.

    Values that it revised return to what they were. `rarerain status` lists the loads.
    """
    rarerain.withdraw(*load_ids, reason=reason, store=store)
    say(f"Withdrawn: load {', '.join(map(str, load_ids))}. Run `rarerain refit` to update design_rainfall.")


@click.command()
@click.argument("name")
@click.option("--bbox", type=Number(), nargs=4, required=True, metavar="S W N E", help="South, west, north, east.")
@click.option("--spacing-km", type=Number(), help="The spacing at the middle of the box.")
@click.option("--spacing-degrees", type=Number(), help="The spacing in both latitude and longitude.")
@store_option
def grid(name: str, bbox: tuple[float, float, float, float], store: str | None, **spacing: Any) -> None:
    """Add a grid of sites for refits to keep fitted.

    A grid of the same NAME is replaced. A grid is a load, so `withdraw` removes it.
    """
    report = rarerain.add_grid(name, *bbox, store=store, **spacing)
    say(f"Load {report.load_id} holds {report.rows_added + report.rows_unchanged:,} sites. `rarerain refit` fits them.")
