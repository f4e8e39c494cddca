"""Staged readings into the store's series files, and annual maxima out of them."""

from rarerain._files import crc32_of, replacing
from rarerain._loading.staging import gauge_ranges
from rarerain._sql import Connection, literal, run, run_text, scalar, script
from rarerain._store.folder import Store
from rarerain._store.series import STATEMENT_COLUMNS, readings_query
from rarerain._store.writing import Draft

_FOR_EACH_DURATION = {
    "/* one sum for each duration */": (
        "if(span_minutes <= {0}, sum(depth_nm) over (in_time range between greatest({0} - span_minutes, 0) preceding "
        "and current row)::bigint, null) as sum_{0}"
    ),
    "/* the wettest of each sum */": "wettest_of(sum_{0}, slot, ends_at)",
}
_STEPS = "select list(distinct step_minutes) from series"


def compare_readings(draft: Draft) -> None:
    """Count what the staged readings change, and write them."""
    connection = draft.connection
    _view_readings(connection, draft.store)
    if scalar(connection, "select count(version) from staged_files"):
        run(run(connection, "series/held_versions"), "series/versions")
    for part, gauges in enumerate(gauge_ranges(connection, "from staged_series")):
        run(connection, "series/compare", **gauges)
        _write(draft, f"{draft.number:06d}-{part}", "'added', 'revised'", holds_repeats=False)
        _write(draft, f"{draft.number:06d}-{part}-repeats", "'unchanged'", holds_repeats=True)
        run(connection, "series/record_spans")
        connection.execute("drop table incoming")


def prepare_series(draft: Draft) -> None:
    """Make the view of the standing readings, and the macros that checking and deriving share."""
    connection, year = draft.connection, draft.settings.year
    _view_readings(connection, draft.store)
    constants = {
        "start_month": year.start_month,
        "name_offset": year.name_offset,
        "first_month": year.season[0],
        "last_month": year.season[-1],
    }
    for name, value in constants.items():
        connection.execute(f"create or replace temp macro {name}() as {value:d}")
    for name in ("screening/macros", "series/calendar", "screening/codes", "screening/accepted"):
        run(connection, name)


def derive_maxima(draft: Draft, load_ids: list[int], withdrawing: bool, everything: bool) -> None:
    """Derive again the gauge-years that these loads' readings touch, or all of them."""
    connection = draft.connection
    settings = draft.settings.series
    minutes = settings.minutes_derived
    run(
        connection,
        "series/years_touched",
        load_ids=load_ids,
        withdrawing=withdrawing,
        everything=everything,
        longest_minutes=minutes[-1],
    )
    for gauges in gauge_ranges(connection, script("series/sizes")):
        run(connection, "series/gather", longest_minutes=minutes[-1], **gauges)
        if len(steps := scalar(connection, _STEPS) or []) > 1:
            steps = scalar(run(connection, "series/merge_steps"), _STEPS)
        own_steps = {step for step in steps if step < 60 and settings.starts_at_own_step}
        if fitting := sorted(one for one in {*minutes, *own_steps} if any(one % step == 0 for step in steps)):
            text = script("series/wettest")
            for place, part in _FOR_EACH_DURATION.items():
                text = text.replace(place, ", ".join(map(part.format, fitting)))
            run_text(connection, text, minutes=fitting)
            run(connection, "series/shared_storms")
            run(connection, "series/derive", minutes=fitting, for_all_steps=minutes)
    connection.execute("drop table if exists series; drop table if exists apart")


def _view_readings(connection: Connection, store: Store) -> None:
    database = scalar(connection, "select current_database()")
    connection.execute(f"create or replace temp view readings as {readings_query(connection, store, database)}")


def _write(draft: Draft, stem: str, changes: str, holds_repeats: bool) -> None:
    chosen = f"from incoming where load_id is not null and change in ({changes})"
    holds_revisions = scalar(draft.connection, f"select bool_or(change = 'revised') {chosen}")
    if holds_revisions is None:
        return
    draft.series.mkdir(exist_ok=True)
    with replacing(path := draft.series / f"{stem}.parquet") as partial:
        draft.connection.execute(
            f"copy (select {STATEMENT_COLUMNS} {chosen} order by gauge_id, step_minutes, slot) "
            f"to {literal(partial)} (format parquet, parquet_version v2, dictionary_size_limit 10000)"
        )
    draft.connection.execute(
        "insert into internal.series_files values (?, timezone('UTC', now()), ?, ?, true, ?)",
        [
            path.name if draft.series == draft.store.series else str(path),
            holds_repeats,
            holds_revisions,
            crc32_of(path),
        ],
    )
