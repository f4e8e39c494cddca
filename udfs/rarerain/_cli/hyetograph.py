"""`hyetograph`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import rarerain
from rarerain._cli.console import print_table, say, warn, working
from rarerain._cli.options import (
    as_of_option,
    catchment_option,
    duration_option,
    method_option,
    pattern_options,
    place_options,
    rarity_options,
    reduction_options,
    store_option,
    terms_options,
    warming_options,
)
from rarerain._terms import Terms
from rarerain._terms.storms import FORMATS, START
from rarerain._wording import counted, duration_text

if TYPE_CHECKING:
    from rarerain._explained_results.storms import DesignStorms, Storm


@click.command()
@place_options(required=False)
@catchment_option
@reduction_options
@duration_option(
    "duration_hours", multiple=True, help="In hours, or as 15min, 6h or 3d. Repeat for a set. [default: 24]"
)
@rarity_options("100")
@pattern_options
@warming_options()
@terms_options()
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", *FORMATS]),
    help="swmm is two sections for an .inp file. [default: by the file's suffix, or else a table]",
)
@click.option("-o", "--output", "path", metavar="PATH", help="A file for all the storms, or a folder for a file each.")
@click.option("--start", default=START, show_default=True, metavar="TIME", help="For swmm-rain, hms and dss.")
@method_option
@as_of_option
@store_option
def hyetograph(
    duration_hours: tuple[float, ...],
    return_periods: list[Any],
    form: str | None,
    path: str | None,
    start: str,
    **question: Any,
) -> None:
    """A design storm, step by step, for a model such as SWMM or HEC-HMS.

    \b
    The pattern is one of:
    alternating_block, chicago, euler_ii   from the place's own curve
    nrcs_i, nrcs_ia, nrcs_ii, nrcs_iii     NRCS's 24-hour types
    noaa_a to noaa_d                       NRCS's 24-hour shapes from NOAA Atlas 14
    huff_1 to huff_4                       Huff's quartiles
    feh_summer, feh_winter                 the Flood Estimation Handbook's profiles
    observed                               ten heavy storms at the gauges nearby
    observed_1 to observed_4               the quartile curves of such storms
    a file                                 ARR Data Hub increments, or a plain table
    """
    from rarerain._outputs.storms import format_for, rendered, start_time, write_storms

    form, begins = format_for(path, form) if path else form or "table", start_time(start)
    if not path and form in ("dss", "xlsx"):
        raise click.UsageError(f"The format {form} needs a file: give -o storms.{form}.")
    with working("Making the storms"):
        made = rarerain.hyetograph(duration_hours=duration_hours or 24, return_period=return_periods or 100, **question)
    if path:
        written = write_storms(made, Path(path), form, begins)
        _print_summary(made)
        say(
            f"\nWrote {path}."
            if len(written) == 1 and written[0] == Path(path)
            else f"\nWrote {counted(len(written), 'file')} in {path}."
        )
        _print_swmm_advice(made, form, written)
    elif form == "table":
        _print_summary(made)
        for storms in made.ensembles:
            _print_steps(made, storms)
    else:
        sys.stdout.write(rendered(made, form, begins).decode())
    for note in made.notes:
        (say if path or form == "table" else warn)(note)
    for warning in made.warnings:
        warn(warning)


def _print_summary(made: "DesignStorms") -> None:
    depth, rate = Terms(made.terms.units), Terms(made.terms.units, intensity=True)
    say(f"Design storms {made.where}, by {made.method}, with the pattern {made.pattern}\n")
    lines = [
        [
            storm.name,
            f"{depth.text(storm.depth_mm)}{'*' * storm.extrapolated}",
            duration_text(storm.step_minutes / 60),
            rate.text(storm.depths_mm.max(), storm.step_minutes / 60),
            f"{storm.ends_minutes[storm.depths_mm.argmax()]} min",
            storm.status,
            *[made.allowance_text(storm)] * bool(storm.allowance),
            *[storm.source] * bool(storm.source),
        ]
        for storm in made.storms
    ]
    headings = ["storm", f"depth ({depth.unit})", "step", f"peak ({rate.unit})", "peak ends", "status"]
    headings += ["for warming"] * bool(made.storms[0].allowance) + ["shape"]
    print_table(headings[: len(lines[0])], lines)


def _print_steps(made: "DesignStorms", storms: list["Storm"]) -> None:
    terms, first, hours = made.terms, storms[0], storms[0].step_minutes / 60
    depth, rate, decimals = terms.as_depth, Terms(terms.units, intensity=True), 2 if terms.units == "mm" else 3
    columns = {f"{storm.member} ({terms.unit})": terms.value(storm.depths_mm, hours) for storm in storms}
    if len(storms) == 1:
        columns = {
            f"depth ({depth.unit})": depth.value(first.depths_mm),
            f"cumulative ({depth.unit})": depth.value(first.depths_mm.cumsum()),
            f"intensity ({rate.unit})": rate.value(first.depths_mm, hours),
        }
    say(f"\nThe {made.title(first)}\n")
    steps = zip(first.ends_minutes, *columns.values(), strict=True)
    lines = [[str(ends), *(f"{value:.{decimals}f}" for value in values)] for ends, *values in steps]
    print_table(["ends (min)", *columns], lines, all_right=True)
    say()


def _print_swmm_advice(made: "DesignStorms", form: str, written: list[Path]) -> None:
    from rarerain._outputs.storms.swmm import gauge_for_rain_file, units_note

    if form == "swmm-rain":
        say("A rain file does not state its step or unit, so put these lines under [RAINGAGES]:")
        for number, storm in enumerate(made.storms):
            say(f"  {gauge_for_rain_file(made, storm, str(written[number % len(written)]))}")
    elif form.startswith("swmm"):
        say(f"{units_note(made)} --units chooses the other system.")
