"""`validate`."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import click

import rarerain
from rarerain._cli.console import print_records, print_table, say, warn, working
from rarerain._cli.options import Number, duration_option, format_option, store_option
from rarerain._registry import ALL_METHODS, METHODS
from rarerain._wording import duration_text

if TYPE_CHECKING:
    from rarerain._estimation.validation import Interval, Score

_FIGURES = (
    "fitted_exceedances",
    "held_out_exceedances",
    "score",
    "score_over_forgex",
    "hidden_exceedances",
    "hidden_score",
)
_SHOWN = tuple(figure for figure in _FIGURES if figure != "score_over_forgex")
_GUIDE = """Exceedances are those seen over those expected. In held-out years even a true curve sees about 1.1,
because each gauge's median is uncertain. The score is the held-out quantile score over that of an
at-site GEV: lower is better. The verdict is on that score. "Hidden" figures are of whole depths at
gauges that were left out, and that score is over the lowest of any method. Brackets hold 90% intervals
from resampling years."""


@click.command()
@store_option
@click.option(
    "--method",
    "methods",
    type=click.Choice(list(ALL_METHODS)),
    multiple=True,
    help="Repeat for more. [default: all but anchored]",
)
@duration_option("durations_hours", multiple=True, help="In hours. Repeat for more. [default: all]")
@click.option(
    "--return-period",
    "return_periods",
    type=Number(),
    multiple=True,
    default=(100, 500),
    show_default=True,
    help="In years.",
)
@click.option(
    "--gauges",
    type=click.IntRange(min=1),
    default=2000,
    show_default=True,
    help="Score at most this many, drawn at random.",
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="For the draw and the resamples."
)
@click.option("--elongation", type=Number(), help="Of FORGEX's networks, if they are ellipses. [default: settings]")
@click.option("--orientation-degrees", type=Number(), help="The bearing of their long axis. [default: settings]")
@click.option("--alike-in", metavar="NAME", help="FORGEX pools only gauges alike in this. [default: settings]")
@format_option
def validate(form: str, **choice: Any) -> None:
    """Score every method on your own gauges.

    Curves are fitted to the even years and scored on the odd ones, then the reverse. Depths are scored at gauges
    that are hidden in turn. It ends by recommending a method.
    """
    with working("Validating"):
        scores = rarerain.validate(**choice)
    if form == "table":
        for (hours, years), group in groupby(scores, lambda score: (score.duration_hours, score.return_period)):
            rows = list(group)
            say(f"{duration_text(hours)}, {years:g} years, {max(row.gauges for row in rows):,} gauges")
            lines = [[row.method, *(_text(getattr(row, figure)) for figure in _SHOWN), row.verdict] for row in rows]
            print_table(
                ["method", "exceedances, fitted", "held out", "score", "hidden", "hidden score", "verdict"], lines
            )
            say()
        say(_GUIDE)
    else:
        print_records([_flat(score) for score in scores], form)
    warn("For the held-out years, settings of record length and station-years were halved, though not below ten.")
    if advice := _recommendation(scores):
        (say if form == "table" else warn)(f"\n{advice}")


def _recommendation(scores: list["Score"]) -> str:
    best = next((score.method for score in scores if score.recommended), None)
    rivals = dict.fromkeys(score.method for score in scores if score.score and score.method in METHODS.keys() - {best})
    close = [name for name in rivals if not any(_is_beaten(score) for score in scores if score.method == name)]
    why = "It has the lowest scores overall." if rivals else "No other method was scored."
    doubt = f" These records cannot show that it is better than {', '.join(close)}." * bool(close)
    setting = f'To make it the default, set method = "{best}" under [estimates] in rarerain.toml.'
    return f"Recommended method: {best}. {why}{doubt}\n{setting}" if best else ""


def _is_beaten(score: "Score") -> bool:
    return score.verdict.startswith("worse than") or bool(score.hidden_score and score.hidden_score[1] > 1)


def _text(interval: "Interval | None") -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(*interval) if interval else "-"


def _flat(score: "Score") -> dict[str, Any]:
    record = {name: value for name, value in vars(score).items() if name not in _FIGURES}
    for figure in _FIGURES:
        record |= zip(
            (figure, f"{figure}_lower", f"{figure}_upper"), getattr(score, figure) or (None,) * 3, strict=True
        )
    return record
