"""Options that several commands share."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any, get_origin

import click

from rarerain._registry import METHODS
from rarerain._settings.section import Section

Command = Callable[..., Any]


class Number(click.ParamType):  # type: ignore[type-arg]
    """A finite number, or a fraction such as 5/60."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        top, slash, bottom = str(value).partition("/")
        try:
            number = float(top) / float(bottom if slash else 1)
        except (ValueError, ZeroDivisionError):
            number = math.nan
        return number if math.isfinite(number) else self.fail(f"{value!r} is not a number.", param, ctx)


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
    type=click.Choice(list(METHODS)),
    help="The regional method. [default: estimates.method in the settings, which starts as forgex]",
)
catchment_option = click.option("--catchment", "catchment_id", metavar="ID", help="A catchment of the store.")
as_of_option = click.option("--as-of", type=int, metavar="YEAR", help="Use water years up to this one only.")


def place_options(required: bool = True) -> Callable[[Command], Command]:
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


def duration_option(name: str = "duration_hours", **how: Any) -> Callable[[Command], Command]:
    return click.option("--duration", "--duration-hours", name, type=Number(), **how)


def anchor_options(command: Command) -> Command:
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
