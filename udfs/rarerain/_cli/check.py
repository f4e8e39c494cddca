"""`check`, and the commands that settle what it finds."""

import shlex
import textwrap
from datetime import datetime
from typing import Any

import click

import rarerain
from rarerain._advice import years_text
from rarerain._cli.console import print_rows, printable, say, warn, working
from rarerain._cli.options import Number, duration_option, format_option, method_option, store_option
from rarerain._wording import counted, duration_text

_REFIT = "Run `rarerain refit` to update design_rainfall."
_year_option = click.option("--year", "water_year", type=click.IntRange(1000, 9998), help="This water year only.")
_flag_option = click.option("--flag", help="Those with this flag only, such as unit-slip.")


@click.command()
@click.option("--gauge", "gauge_id", metavar="ID", help="This gauge only.")
@click.option("--return-period", type=Number(), default=100, show_default=True, help="Of the depth that ranks them.")
@click.option("--all", "shows_all", is_flag=True, help="List everything, not only the gravest.")
@method_option
@store_option
@format_option
def check(store: str | None, form: str, shows_all: bool, **question: Any) -> None:
    """List what deserves a look in the records, with the gravest first.

    Each entry has the command that settles it. In SQL, this is check_records().
    """
    from rarerain._sql import call_table, rows

    with working("Checking"):
        result = call_table(rarerain.connect(store), "check_records", **question)
        names, found = [column[0] for column in result.description], rows(result)
    if form != "table":
        print_rows(names, [list(row.values()) for row in found], form)
        return
    if not found:
        say("Nothing is set aside or doubted.")
        return
    meaning = f" A percentage is what the first command would do to the {question['return_period']:g}-year depth there."
    say(
        f"{counted(len(found), 'thing')} to look at.{meaning * any(row['effect_percent'] is not None for row in found)}"
    )
    shown = found if shows_all else found[:4]
    for number, row in enumerate(shown, 1):
        _print_entry(number, row)
    if rest := found[len(shown) :]:
        flags = [f"{row['flag']}{', set aside' * (row['state'] == 'set aside')}" for row in rest]
        kinds = "; ".join(f"{flag} ({flags.count(flag):,})" for flag in dict.fromkeys(flags))
        say("\n" + textwrap.fill(f"{len(rest):,} more, which --all lists: {kinds}.", 110))
    if gauge_id := next((row["gauge_id"] for row in shown if row["gauge_id"]), None):
        say(f"\nTo see a gauge beside its neighbours: rarerain plot record --gauge {printable(shlex.quote(gauge_id))}")


def _print_entry(number: int, row: dict[str, Any]) -> None:
    effect = row["effect_percent"]
    parts = [row["gauge_id"] and f"gauge {row['gauge_id']}", years_text(row), row["state"]]
    parts += [] if effect is None else [f"{effect:+.1f}% at {duration_text(row['duration_hours'])}"]
    click.secho(printable(f"\n{number}. {row['flag'].capitalize()}: {', '.join(filter(None, parts))}", True), bold=True)
    say(textwrap.fill(printable(row["detail"]), 110, initial_indent="   ", subsequent_indent="   "))
    labels = ("If fixed:", "If sliding:") if row["gauge_id"] is None else ("If wrong:", "If true:")
    labels = ("", "If known:") if row["state"] == "left out" else labels
    for label, name in list(zip(labels, ("command", "accept_command"), strict=True))[
        row["command"] == row["accept_command"] :
    ]:
        say(f"   {label:<12}{printable(row[name])}")


@click.command()
@click.argument("gauge_id")
@_flag_option
@_year_option
@click.option("--date", "day", type=click.DateTime(["%Y-%m-%d"]), help="This day only.")
@duration_option(help="Maxima of this duration only, in hours.")
@click.option("--reason", default="", help="Why, for the record.")
@store_option
def accept(gauge_id: str, day: datetime | None, **choice: Any) -> None:
    """Vouch for values that are set aside or doubted.

    Those that were set aside come back into use, and the doubts are cleared. Values that are loaded later are
    checked afresh. An acceptance is a load, so `withdraw` undoes it.
    """
    report = rarerain.accept(gauge_id, day=day and day.date(), **choice)
    say(
        f"Load {report.load_id} brings back {counted(report.rows_added, 'value')}, and clears "
        f"{counted(report.rows_revised, 'doubt')}. {_REFIT}"
    )
    for note in report.notes:
        warn(note)


@click.command()
@click.argument("gauge_id")
@_year_option
@duration_option(help="This duration only, in hours.")
@_flag_option
@click.option("--reason", required=True, help="Why, for the record.")
@store_option
def exclude(gauge_id: str, **choice: Any) -> None:
    """Leave a value or a whole gauge out of every estimate.

    An exclusion is a load, so `withdraw` undoes it. `check` lists doubtful values.
    """
    report = rarerain.exclude(gauge_id, **choice)
    say(f"Load {report.load_id} excludes {report.rows_revised:,} of its maxima. {_REFIT}")
    for note in report.notes:
        say(note)


@click.command()
@click.option("--step-hours", type=Number(), help="The time between the readings that the maxima came from.")
@click.option("--sliding", is_flag=True, help="The maxima are of a window that slides freely, and need no factor.")
@click.option("--load", "load_id", type=click.IntRange(1, 2**31 - 1), help="The maxima of this load only.")
@click.option("--gauge", "gauge_id", metavar="ID", help="This gauge only.")
@duration_option(help="This duration only, in hours.")
@store_option
def declare(**choice: Any) -> None:
    """Say how maxima that were loaded without a step were read.

    A gauge that is read once a day splits many storms, so its maxima are scaled up, by 16% for one day. A
    declaration is a load, so `withdraw` undoes it.
    """
    report = rarerain.declare(**choice)
    say(f"Load {report.load_id} declares how {report.rows_revised:,} maxima were read. {_REFIT}")
    for note in report.notes:
        warn(note)
