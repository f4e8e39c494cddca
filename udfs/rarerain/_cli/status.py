"""`status`."""

import click

from rarerain._cli.console import print_records, print_table, say
from rarerain._cli.options import format_option, store_option
from rarerain._wording import counted, duration_text, listed


@click.command()
@store_option
@format_option
def status(store: str | None, form: str) -> None:
    """Show what the store holds, and what is stale."""
    from rarerain._refit.schedule import reason_to_wait
    from rarerain._refit.staleness import find_stale
    from rarerain._sql import rows, run
    from rarerain._store.folder import Store
    from rarerain._store.reading import open_snapshot

    snapshot = open_snapshot(Store.at(store))
    connection = snapshot.connection
    totals = rows(run(connection, "queries/totals"))[0]
    durations = rows(run(connection, "queries/durations_held", min_years=snapshot.settings.index.min_years))
    staleness = find_stale(snapshot)
    stale, waiting = sum(staleness.stale_curves.values()), reason_to_wait(snapshot, staleness)
    if form != "table":
        curves = {"curves_current": staleness.current_curves, "curves_stale": stale, "stale": staleness.stale_curves}
        where = {"store": str(snapshot.store.root), "snapshot": snapshot.number}
        print_records([where | totals | curves | {"waiting": waiting, "durations": durations}], form)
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
