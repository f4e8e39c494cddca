"""`init` and `load`."""

from dataclasses import asdict
from typing import Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import Number, edge_options, format_option, options_from, store_option
from rarerain._readers.options import DENIABLE, ReadOptions


@click.command()
@click.option("--year-start-month", type=click.IntRange(1, 12), help="1 gives calendar years. [default: 10, October]")
@click.option(
    "--year-named-by", type=click.Choice(["start", "end"]), help="Which calendar year names it. [default: end]"
)
@click.option(
    "--season", type=click.IntRange(1, 12), nargs=2, metavar="FIRST LAST", help="Take maxima from these months only."
)
@store_option
def init(
    year_start_month: int | None, year_named_by: str | None, season: tuple[int, int] | None, store: str | None
) -> None:
    """Create an empty store with its settings file.

    The first load does this too. Use it to choose the year, or other settings, before loading.
    """
    year: dict[str, Any] = {"start_month": year_start_month, "named_by": year_named_by}
    if season:
        first, last = season
        year |= {
            "start_month": year_start_month or (1 if first <= last else first),
            "season_first_month": first,
            "season_last_month": last,
        }
    root = rarerain.init(store, {"year": {name: value for name, value in year.items() if value}})
    say(f"The store is ready. Its settings are in {root / 'rarerain.toml'}.")


@click.command()
@click.argument("files", nargs=-1, required=True)
@store_option
@click.option(
    "--dry-run", is_flag=True, help="Show how each file is understood and what it would move. Change nothing."
)
@options_from(ReadOptions, DENIABLE, column="ROLE=NAME", missing="CODE", crs="EPSG:N", timezone="ZONE")
@click.option("--save-as", metavar="NAME", help="Keep these options as a profile, if the load succeeds.")
@click.option(
    "--for-files",
    metavar="PATTERN",
    multiple=True,
    help="With --save-as: use it from now on for files with names like 'logger_*.csv', in the inbox too.",
)
@click.option("--profile", metavar="NAME", help="Read every file with the options of this profile.")
@click.option("--allow-mixed-years", is_flag=True, help="Accept maxima with another kind of year than the store's.")
@click.option("--again", is_flag=True, help="Load a file that was loaded before, undoing later revisions of it.")
@format_option
def load(files: tuple[str, ...], store: str | None, form: str, **options: Any) -> None:
    """Load gauges, sites, annual maxima and readings, all or nothing.

    FILES may be CSV, Excel, Parquet, NetCDF, gzip, zip or folders, in any order. Files from many weather services,
    HOBO loggers and SWMM are recognised. Others are told apart by their columns, which --column can name:

    \b
    gauges    gauge_id, latitude, longitude [, name, elevation_m, mean_annual_mm]
    sites     site_id, latitude, longitude [, the same]
    maxima    gauge_id, water_year, duration_hours, depth_mm [, date, step_hours, quality]
    readings  gauge_id, date or time, depth_mm [, step_hours, quality]
    warming   scenario, year, central_k [, lower_k, upper_k], or else year, anomaly_k

    Readings may also have a column for each gauge, day, month or hour, or a row for each tip of a bucket.

    Loading a file again changes nothing. A changed value is a revision, and the old one is kept. What
    cannot be rain is set aside, and what may not be is doubted: see `rarerain check`.
    """
    with working("Loading"):
        reports = rarerain.load(*files, store=store, **options)
    if form != "table":
        print_records([asdict(report) | {"notes": " ".join(report.notes)} for report in reports], form)
    else:
        counts = [
            [
                one.load_id,
                one.file_name,
                one.kind,
                one.rows_added,
                one.rows_revised,
                one.rows_unchanged,
                one.rows_missing,
                one.rows_set_aside,
            ]
            for one in reports
        ]
        print_table(["load", "file", "kind", "added", "revised", "unchanged", "missing", "set aside"], counts)
        for report in reports if options["dry_run"] else ():
            say(f"\n{report.file_name}")
            for aspect, text in report.understood.items():
                say(f"  {aspect:<13}" + text.replace("\n", "\n" + " " * 15))
        if reports[0].account:
            say(f"\nWhat the inbox would make of this\n{reports[0].account}")
    for report in reports:
        if report.already_loaded:
            warn(f"{report.file_name}: already loaded, as load {report.load_id}. Nothing was changed.")
        for note in report.notes:
            warn(f"{report.file_name}: {note}")
    if options["dry_run"]:
        warn("This was a dry run. Nothing was changed.")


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
@edge_options("bbox", required=True)
@click.option("--bbox", type=Number(), nargs=4, metavar="S W N E", help="Or all four: south, west, north, east.")
@click.option("--spacing-km", type=Number(), help="The spacing at the middle of the box.")
@click.option("--spacing-degrees", type=Number(), help="The spacing in both latitude and longitude.")
@store_option
def grid(name: str, bbox: tuple[float, float, float, float], store: str | None, **spacing: Any) -> None:
    """Add a grid of sites for refits to keep fitted.

    A grid of the same NAME is replaced. A grid is a load, so `withdraw` removes it.
    """
    report = rarerain.add_grid(name, *bbox, store=store, **spacing)
    say(f"Load {report.load_id} holds {report.rows_added + report.rows_unchanged:,} sites. `rarerain refit` fits them.")


@click.command()
@click.argument("path", metavar="FILE")
@click.option("--crs", metavar="EPSG:CODE", help="Its coordinate system, if it names none.")
@click.option("--units", type=click.Choice(["m", "ft"]), help="Of its heights. [default: its own, or else m]")
@store_option
def terrain(**given: Any) -> None:
    """Take elevations from a terrain raster, such as a GeoTIFF.

    It is read at the gauges, sites, grids and catchments that the store holds now, and needs the gis extra. It is a
    load, so `withdraw` takes it back.
    """
    with working("Reading"):
        report = rarerain.add_terrain(**given)
    say(f"Load {report.load_id} gives the height of {report.rows_added:,} places. `rarerain refit` follows them.")
    for note in report.notes:
        warn(note)


@click.command()
@click.argument("catchment_id", metavar="ID")
@click.option("--circle", type=Number(), nargs=3, metavar="LAT LON KM", help="Its centre and radius.")
@edge_options("rectangle")
@click.option("--rectangle", type=Number(), nargs=4, metavar="S W N E", help="Or all four: south, west, north, east.")
@store_option
def catchment(catchment_id: str, **shape: Any) -> None:
    """Add a catchment that is a circle or a rectangle.

    For polygons, give a GeoJSON file to `load`. A catchment with the same ID is replaced.
    """
    report = rarerain.add_catchment(catchment_id, **shape)
    say(f"Load {report.load_id} holds the catchment. Try `rarerain estimate --catchment`.")
