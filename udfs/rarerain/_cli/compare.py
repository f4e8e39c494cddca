"""`compare`."""

from itertools import groupby
from typing import Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import as_of_option, format_option, method_option, place_options, store_option
from rarerain._wording import duration_text


@click.command()
@click.argument("official", metavar="FILE")
@place_options(required=False)
@method_option
@click.option("--units", type=click.Choice(["mm", "in"]), help="Of a plain table that does not state its own.")
@click.option("--limits/--no-limits", default=True, show_default=True, help="Our confidence limits.")
@click.option(
    "-o",
    "--output",
    "--plot",
    "path",
    metavar="FILE",
    help="The plot, as .png or .svg. [default: comparison.png, or none with --format csv or json]",
)
@as_of_option
@store_option
@format_option
def compare(form: str, path: str | None, **choices: Any) -> None:
    """Set our depths beside an official table, and plot both.

    FILE is NOAA's CSV, the Australian Bureau's, Canada's IDF text, or a plain table with the columns
    duration_hours, return_period and depth_mm. The place is the file's own, unless you give one.
    """
    from rarerain._explained_results.official import summary_of

    path = path or ("comparison.png" if form == "table" else None)
    with working("Fitting"):
        found = rarerain.compare(path=path, **choices)
    if form == "table":
        say(f"Design rainfall in mm at {found.latitude}, {found.longitude}, by {found.method} and {found.publisher}\n")
        lines = [
            _line(row, duration_text(hours) if at == 0 else "")
            for hours, rows in groupby(found.rows, lambda row: row["duration_hours"])
            for at, row in enumerate(rows)
        ]
        print_table(["duration", "rarity", "official", "ours", "our limits", "difference"], lines, all_right=True)
        say("\n" + summary_of(found))
        say("\n".join([*found.notes, f"Wrote {path}."]))
    else:
        print_records(found.rows, form)
    for warning in found.warnings:
        warn(warning)


def _line(row: dict[str, Any], duration: str) -> list[str]:
    limits = f"{row['lower_mm']:.1f} to {row['upper_mm']:.1f}" if row["lower_mm"] else ""
    ours = f"{row['depth_mm']:.1f}{'*' if row['extrapolated'] else ' '}"
    return [duration, row["label"], f"{row['official_mm']:.1f}", ours, limits, f"{row['difference_percent']:+.1f}%"]
