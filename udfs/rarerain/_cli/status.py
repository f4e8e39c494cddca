"""`status`."""

from typing import TYPE_CHECKING

import click

from rarerain._cli.console import print_records, print_table, say
from rarerain._cli.options import format_option, store_option
from rarerain._wording import counted, duration_text, listed

if TYPE_CHECKING:
    from rarerain._health.problems import Problem
    from rarerain._store.reading import Snapshot

_NEEDS_ATTENTION = 3


@click.command()
@store_option
@format_option
def status(store: str | None, form: str) -> None:
    """Show what the store holds, what is stale, and what needs attention.

    It exits with 3 if anything needs attention, such as a held file or a failed export.
    """
    from rarerain._health.problems import Health
    from rarerain._store.folder import Store
    from rarerain._store.reading import open_snapshot

    snapshot = open_snapshot(Store.at(store))
    problems = Health(snapshot).problems()
    _show(snapshot, problems, form)
    if problems:
        if form == "table":
            say("\n".join(["\nNeeds attention", *(f"  {problem.message}" for problem in problems)]))
        raise click.exceptions.Exit(_NEEDS_ATTENTION)


def _show(snapshot: "Snapshot", problems: "list[Problem]", form: str) -> None:
    from rarerain._refit.schedule import reason_to_wait
    from rarerain._refit.staleness import find_stale
    from rarerain._sql import rows, run

    connection = snapshot.connection
    totals = rows(run(connection, "queries/totals"))[0]
    durations = rows(run(connection, "queries/durations_held", min_years=snapshot.settings.index.min_years))
    staleness = find_stale(snapshot)
    stale, waiting = sum(staleness.stale_curves.values()), reason_to_wait(snapshot, staleness)
    if form != "table":
        curves = {"curves_current": staleness.current_curves, "curves_stale": stale, "stale": staleness.stale_curves}
        told = [{"kind": problem.kind, "message": problem.message} for problem in problems]
        where = {"store": str(snapshot.store.root), "snapshot": snapshot.number}
        print_records([where | totals | curves | {"waiting": waiting, "durations": durations, "problems": told}], form)
        return
    say(f"{snapshot.store.root}, snapshot {snapshot.number}")
    say(", ".join(counted(totals[f"{noun}s"], noun) for noun in ("gauge", "site", "load", "refit")))
    say(f"Maxima are of {snapshot.settings.year.description}. {counted(totals['quality_flags'], 'quality flag')}.")
    if totals["set_aside"]:
        say(f"{counted(totals['set_aside'], 'value')} set aside. `rarerain check` says why.")
    if totals["undeclared_maxima"]:
        say(f"No step is declared for {totals['undeclared_maxima']:,} maxima. See `rarerain check`.")
    if unlocated := totals["unlocated_gauges"]:
        say(f"Unused until a gauges file gives their coordinates: {listed(unlocated, 20)}")
    if totals["years_left_out"]:
        say(f"{counted(totals['years_left_out'], 'gauge-year')} of readings gave no maximum. year_screening says why.")
    if caution := snapshot.caution:
        say(caution)
    if durations:
        say()
        lines = [[duration_text(row.pop("duration_hours")), *row.values()] for row in durations]
        names = ["duration", "gauges", "usable", "maxima", "first year", "last year", "longest record"]
        print_table(names, lines, all_right=True)
    if latest := run(connection, "queries/latest_loads").fetchall():
        say()
        print_table(["load", "file", "kind", "time (UTC)", "added", "revised", ""], latest)
    say(f"\n{counted(staleness.current_curves, 'curve')} current, {stale:,} stale")
    for reason, count in staleness.stale_curves.items():
        say(f"  {count:,} {reason}")
    if staleness.retired_curves:
        say(f"  {staleness.retired_curves:,} no longer asked for")
    if staleness.stale_catchments:
        say(f"{counted(staleness.stale_catchments, 'catchment')} stale")
    if not staleness.is_current:
        say("Run `rarerain refit` to update design_rainfall." + (f" Airflow is waiting: {waiting}" if waiting else ""))
