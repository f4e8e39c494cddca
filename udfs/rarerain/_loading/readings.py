"""Staged readings into the store's series files, and annual maxima out of them."""

from rarerain._files import replacing
from rarerain._loading.staging import gauge_ranges
from rarerain._sql import Connection, literal, run, run_text, scalar, script
from rarerain._store.folder import Store
from rarerain._store.series import STATEMENT_COLUMNS, readings_query
from rarerain._store.writing import Draft

_SUM = "sum(depth_nm) over (in_time range between greatest({0} - span_minutes, 0) preceding and current row)::bigint"


def compare_readings(connection: Connection, store: Store, draft: Draft | None) -> None:
    """Count what the staged readings change, and write them if there is a draft."""
    _view_readings(connection, store)
    for part, gauges in enumerate(gauge_ranges(connection, "from staged_series")):
        run(connection, "series/compare", **gauges)
        if draft:
            _write(draft, f"{draft.number:06d}-{part}", "'added', 'revised'", holds_repeats=False)
            _write(draft, f"{draft.number:06d}-{part}-repeats", "'unchanged'", holds_repeats=True)
            run(connection, "series/record_spans")
        connection.execute("drop table incoming")


def derive_maxima(draft: Draft, load_ids: list[int], withdrawing: bool, everything: bool) -> None:
    """Derive again the gauge-years that these loads' readings touch, or all of them."""
    connection, year = draft.connection, draft.settings.year
    if not scalar(connection, "select count(*) from internal.reading_spans"):
        return
    minutes = sorted({round(hours * 60) for hours in draft.settings.series.durations_hours})
    _view_readings(connection, draft.store)
    connection.execute(f"create or replace temp macro start_month() as {year.start_month:d}")
    connection.execute(f"create or replace temp macro name_offset() as {year.name_offset:d}")
    run(connection, "series/calendar")
    run(
        connection,
        "series/years_touched",
        load_ids=load_ids,
        withdrawing=withdrawing,
        everything=everything,
        longest_minutes=minutes[-1],
    )
    sizes = (
        "select gauge_id, count(*) as readings from readings semi join years_to_derive using (gauge_id) group by all"
    )
    season = {"first_month": year.season[0], "last_month": year.season[-1]}
    for gauges in gauge_ranges(connection, sizes):
        run(connection, "series/gather", longest_minutes=minutes[-1], **gauges)
        steps = scalar(connection, "select list(distinct step_minutes) from series") or []
        if fitting := [duration for duration in minutes if any(duration % step == 0 for step in steps)]:
            text = script("series/derive").replace(
                "/* one sum for each duration */", ", ".join(map(_SUM.format, fitting))
            )
            run_text(connection, text, minutes=fitting, **season)
    connection.execute("drop table if exists series")


def _view_readings(connection: Connection, store: Store) -> None:
    database = scalar(connection, "select current_database()")
    connection.execute(f"create or replace temp view readings as {readings_query(connection, store, database)}")


def _write(draft: Draft, stem: str, changes: str, holds_repeats: bool) -> None:
    chosen = f"from incoming where load_id is not null and change in ({changes})"
    holds_revisions = scalar(draft.connection, f"select bool_or(change = 'revised') {chosen}")
    if holds_revisions is None:
        return
    draft.store.series.mkdir(exist_ok=True)
    with replacing(draft.store.series / f"{stem}.parquet") as partial:
        draft.connection.execute(
            f"copy (select {STATEMENT_COLUMNS} {chosen} order by gauge_id, step_minutes, slot) "
            f"to {literal(partial)} (format parquet, parquet_version v2, dictionary_size_limit 10000)"
        )
    draft.connection.execute(
        "insert into internal.series_files values (?, timezone('UTC', now()), ?, ?)",
        [f"{stem}.parquet", holds_repeats, holds_revisions],
    )
