"""The command line. Commands parse, call the library and present. They import it only when they run."""

import os
import sys
from typing import Any

import click

from rarerain._cli import (
    check,
    compare,
    demo,
    estimate,
    fetch,
    hyetograph,
    load,
    operate,
    plot,
    publish,
    query,
    refit,
    risk,
    status,
    storms,
    validate,
)
from rarerain._cli.console import log_to_stderr, printable
from rarerain._errors import RarerainError
from rarerain._version import VERSION


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with log_to_stderr():
                return super().invoke(ctx)
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return ctx.exit(0)
        except (RarerainError, OSError) as error:
            raise click.ClickException(printable(str(error), keep_lines=True)) from None
        except Exception as error:
            import duckdb

            from rarerain._sql import plain_message

            if isinstance(error, duckdb.Error):
                raise click.ClickException(printable(plain_message(error), keep_lines=True)) from None
            raise


@click.group(
    cls=_Commands,
    commands=[
        demo.demo,
        load.init,
        load.load,
        fetch.fetch,
        check.check,
        check.accept,
        check.exclude,
        check.declare,
        load.withdraw,
        load.grid,
        load.catchment,
        load.terrain,
        storms.storms,
        estimate.estimate,
        hyetograph.hyetograph,
        risk.risk,
        compare.compare,
        query.sql,
        plot.plot,
        publish.report,
        validate.validate,
        refit.refit,
        status.status,
        publish.serve,
        publish.export,
        refit.airflow,
        operate.approve,
        operate.reject,
        operate.backup,
        operate.restore,
        operate.verify,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="rarerain")
def cli() -> None:
    """Design rainfall for rare storms at any place, from your own rain gauges.

    \b
    rarerain load gauges.csv annual_maxima.csv --step-hours 24
    rarerain check
    rarerain estimate --lat 42.65 --lon -73.75
    rarerain sql "select design_depth(42.65, -73.75, 24, 100)"
    """


def main() -> None:
    """The entry point of the `rarerain` program, which sets up its output streams before it runs a command."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # Piped output is UTF-8 everywhere, and no name can crash a terminal.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    cli(prog_name="rarerain")
