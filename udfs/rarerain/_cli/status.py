"""`status`."""

import click

from rarerain._cli.console import print_records, print_table, say
from rarerain._cli.options import format_option, store_option
from rarerain._wording import counted, duration_text


@click.command()
@store_option
@format_option
def status(store: str | None, form: str) -> None:
    """Show what the store holds."""
    from rarerain._sql import rows, run
    from rarerain._store.folder import Store
    from rarerain._store.reading import open_snapshot

    snapshot = open_snapshot(Store.at(store))
    connection = snapshot.connection
    totals = rows(run(connection, "queries/totals"))[0]
    durations = rows(run(connection, "queries/durations_held", min_years=snapshot.settings.index.min_years))
    if form != "table":
        print_records(
            [
                {
                    "store": str(snapshot.store.root),
                    "snapshot": snapshot.number,
                    **totals,
                    "durations": durations,
                }
            ],
            form,
        )
        return
    say(f"{snapshot.store.root}, snapshot {snapshot.number}")
    say(f"{counted(totals['gauges'], 'gauge')}, {counted(totals['sites'], 'site')}, {counted(totals['loads'], 'load')}")
    if durations:
        say()
        lines = [[duration_text(row.pop("duration_hours")), *row.values()] for row in durations]
        print_table(
            ["duration", "gauges", "usable", "maxima", "first year", "last year", "longest record"],
            lines,
            all_right=True,
        )
    if latest := connection.execute(
        "select load_id, file_name, kind, strftime(loaded_at, '%Y-%m-%d %H:%M'), rows_added, rows_revised "
        "from loads order by load_id desc limit 5"
    ).fetchall():
        say()
        print_table(["load", "file", "kind", "time (UTC)", "added", "revised"], latest)
