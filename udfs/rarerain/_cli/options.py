"""Options that several commands share."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any, get_origin

import click

from rarerain._errors import ArgumentError
from rarerain._registry import ALL_METHODS
from rarerain._settings.catchments import REDUCTIONS
from rarerain._settings.section import Section
from rarerain._terms import FREQUENT, RARITIES, UNITS
from rarerain._terms.typed import plain_number, typed_hours, typed_rarity

Command = Callable[..., Any]
_EDGES = {
    "south": "The latitude of the box's southern edge, in WGS84 degrees.",
    "west": "The longitude of its western edge.",
    "north": "The latitude of its northern edge.",
    "east": "The longitude of its eastern edge.",
}


class Number(click.ParamType):  # type: ignore[type-arg]
    """A finite number, or a fraction such as 5/60."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = plain_number(value)
        return self.fail(f"{value!r} is not a number.", param, ctx) if number is None else number


class Typed(click.ParamType):  # type: ignore[type-arg]
    """A number, or text that one of the readers of an engineer's terms understands."""

    def __init__(self, name: str, read: Callable[[str, str], Any]) -> None:
        self.name, self._read = name, read

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._read(value, "It")
        except ArgumentError as error:
            return self.fail(str(error), param, ctx)


store_option = click.option(
    "--store", metavar="DIR", help="The store's folder. [default: RARERAIN_STORE, else ./rarerain-store]"
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="How to print rows.",
)
method_option = click.option(
    "--method",
    type=click.Choice(list(ALL_METHODS)),
    help="The regional method. [default: estimates.method in the settings, which starts as forgex]",
)
catchment_option = click.option("--catchment", "catchment_id", metavar="ID", help="A catchment of the store.")
life_option = click.option(
    "--life", type=int, nargs=2, metavar="FIRST LAST", help="The years of the design life. [default: the next 50]"
)
as_of_option = click.option("--as-of", type=int, metavar="YEAR", help="Use water years up to this one only.")


def place_options(required: bool = True) -> Callable[[Command], Command]:
    """--lat and --lon, which reach the command as `latitude` and `longitude`."""
    latitude = click.option(
        "--lat", "latitude", type=Number(), required=required, help="WGS84 degrees, south negative."
    )
    longitude = click.option(
        "--lon", "longitude", type=Number(), required=required, help="WGS84 degrees, west negative."
    )
    return lambda command: latitude(longitude(command))


def options_from(
    section: type[Section], deniable: tuple[str, ...] = (), **metavars: str
) -> Callable[[Command], Command]:
    """One flag for each setting of a section, and a --no- flag for some. A flag that is not given arrives as None."""

    def decorate(command: Command) -> Command:
        for entry in reversed(fields(section)):
            flag, choices = "--" + entry.name.replace("_", "-"), entry.metadata["choices"]
            flag += f"/--no-{flag[2:]}" if entry.name in deniable else ""
            kind = click.Choice(choices) if choices else Number() if entry.type is float else entry.type
            how: dict[str, Any] = {"is_flag": True, "default": None} if entry.type is bool else {"type": kind}
            how = {"multiple": True} if get_origin(entry.type) is tuple else how
            command = click.option(flag, help=entry.metadata["meaning"], metavar=metavars.get(entry.name), **how)(
                command
            )
        return command

    return decorate


def edge_options(instead_of: str, required: bool = False) -> Callable[[Command], Command]:
    """--south, --west, --north and --east. The command gets them in that order, as if by the option `instead_of`."""
    all_four = "--south, --west, --north and --east"

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathered(**given: Any) -> Any:
            edges = {edge: given.pop(edge) for edge in _EDGES}
            lacking = [f"--{edge}" for edge, degrees in edges.items() if degrees is None]
            if len(lacking) == len(edges):
                if required and not given[instead_of]:
                    raise click.UsageError(f"Give the box with {all_four}, or with --{instead_of}.")
                return command(**given)
            if given[instead_of]:
                raise click.UsageError(f"Give either --{instead_of} or {all_four}, not both.")
            if lacking:
                raise click.UsageError(f"A box needs all of {all_four}. This one lacks {', '.join(lacking)}.")
            return command(**given | {instead_of: tuple(edges.values())})

        return _with(gathered, *(click.option(f"--{edge}", type=Number(), help=text) for edge, text in _EDGES.items()))

    return decorate


def duration_option(name: str = "duration_hours", **how: Any) -> Callable[[Command], Command]:
    """--duration, which takes a number or text such as 15min, and reaches the command in hours."""
    return click.option("--duration", "--duration-hours", name, type=Typed("duration", typed_hours), **how)


def anchor_options(command: Command) -> Command:
    """--anchor and --anchor-years. The second is refused without the first."""

    def needs_file(context: click.Context, option: click.Parameter, years: float) -> float:
        if years != option.default and not context.params["anchor"]:
            raise click.UsageError("--anchor-years needs --anchor, with the file of official depths.")
        return years

    file = click.option(
        "--anchor",
        metavar="FILE",
        is_eager=True,
        help="An official table, as for `compare`. Its depths replace ours, up to...",
    )
    years = click.option(
        "--anchor-years",
        type=Number(),
        default=100.0,
        show_default=True,
        callback=needs_file,
        help="...this return period, where ours are scaled to join them.",
    )
    return file(years(command))


def rarity_options(default: str, only_one: bool = False) -> Callable[[Command], Command]:
    """Every way to ask for a rarity. The command gets them all as the list `return_periods`."""

    def in_form(form: str, metavar: str) -> Typed:
        def read(value: str, name: str) -> Any:
            typed = value if plain_number(value) is None else form.format(value)
            years = typed_rarity(typed, name).return_period
            return years if years == plain_number(typed) else typed

        return Typed(metavar, read)

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathered(return_periods: Any, aep: Any, ey: Any, frequent: bool, **others: Any) -> Any:
            return command(return_periods=[*return_periods, *aep, *ey, *FREQUENT * frequent], **others)

        return _with(
            gathered,
            click.option(
                "--return-period",
                "return_periods",
                type=in_form("{}", "years"),
                multiple=True,
                help=f"In years, or as 1% or 2EY. {'Repeat for more. ' * (not only_one)}[default: {default}]",
            ),
            click.option("--aep", type=in_form("{}%", "percent"), multiple=True, help="Or as a chance in a year."),
            click.option("--ey", type=in_form("{}EY", "number"), multiple=True, help="Or as exceedances a year."),
            click.option(
                "--frequent",
                is_flag=True,
                hidden=only_one,
                help="The storms that come 12, 6, 4, 3, 2 and 1 times a year.",
            ),
        )

    return decorate


def terms_options(units: str | None = "mm") -> Callable[[Command], Command]:
    """--units, --intensity and --rarity, which change how results are shown and not what they are."""
    return lambda command: _with(
        command,
        click.option("--units", type=click.Choice(list(UNITS)), default=units, help="Of results. [default: mm]"),
        click.option("--intensity", is_flag=True, help="Give rain as a rate an hour, and not as a depth."),
        click.option(
            "--rarity",
            type=click.Choice(list(RARITIES)),
            help="Show return periods, AEPs or exceedances a year. [default: as they were asked for]",
        ),
    )


def reduction_options(command: Command) -> Command:
    """--reduction and --region, which choose a catchment's areal reduction factor."""
    return _with(
        command,
        click.option(
            "--reduction", type=click.Choice(REDUCTIONS), help="Its areal reduction factor. [default: settings]"
        ),
        click.option("--region", metavar="NAME", help="For the reduction arr, such as east_coast_north."),
    )


def pattern_options(command: Command) -> Command:
    """--pattern, --step-minutes and --peak-at, which say how a storm's rain falls in time."""
    return _with(
        command,
        click.option("--pattern", metavar="NAME|FILE", help="How the storm's rain falls. [default: alternating_block]"),
        click.option(
            "--step-minutes", type=Number(), help="Of the storm. [default: the pattern's own, or the finest held]"
        ),
        click.option(
            "--peak-at", type=Number(), help="For a storm from the place's own curve: a share of its duration."
        ),
    )


def warming_options(with_year: bool = True) -> Callable[[Command], Command]:
    """Every way to ask for an allowance for warming. A command that spans many years goes without --year."""
    return lambda command: _with(
        command,
        click.option("--warming-k", type=Number(), help="Allow for this much warming above the records' own period."),
        click.option("--scenario", metavar="NAME", help="Or for that of a scenario, such as SSP2-4.5."),
        *[click.option("--year", type=int, help="The scenario's year.")] * with_year,
        click.option(
            "--rates",
            metavar="RATES",
            help="arr, clausius_clapeyron, local, or per cent a kelvin as 7 or 1h=15,24h=8. [default: arr]",
        ),
        click.option("--allowance-percent", metavar="PERCENT", help="Or raise depths by this, as 40 or 1h=45,24h=30."),
    )


def _with(command: Command, *options: Callable[[Command], Command]) -> Command:
    for option in reversed(options):
        command = option(command)
    return command
