"""An analyst's decisions: to leave values out, to vouch for them, and to say how maxima were read.

Each is a load, so it stands in the history and `withdraw` undoes it.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any

from rarerain._advice import flag_named
from rarerain._errors import ArgumentError
from rarerain._loading.findings import Findings
from rarerain._loading.ledger import LoadReport, add_load, next_load_id, settling, with_findings
from rarerain._sql import run, scalar
from rarerain._store.folder import Store, StorePath
from rarerain._store.writing import Draft, drafting
from rarerain._wording import duration_text


def exclude(
    gauge_id: str,
    *,
    reason: str,
    water_year: int | None = None,
    duration_hours: float | None = None,
    store: StorePath = None,
    flag: str | None = None,
) -> LoadReport:
    """Leave some or all of a gauge's annual maxima out of every estimate.

    An exclusion also covers values that are loaded or revised later. It is a load, so `withdraw` undoes it.

    - `gauge_id` names the gauge. With no other choice, its whole record is left out.
    - `reason` says why, for whoever reads the record later. It must not be blank.
    - `water_year` narrows the exclusion to one year.
    - `duration_hours` narrows it to one duration, in hours.
    - `flag` narrows it to the years that have this quality flag now, such as `"unit slip"`.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose `rows_revised` counts the maxima that were left out. Its notes name any maxima of
    other durations that take in the same day and are still in use. It raises `ArgumentError` if no maximum in use
    matches, and `StoreError` if there is no store or it cannot be written to.

    Example:
        >>> report = rarerain.exclude("SIM00001", water_year=2020, duration_hours=24, reason="the funnel leaked")
        >>> report.kind, report.rows_revised
        ('exclusion', 1)
    """
    if not reason.strip():
        raise ArgumentError("reason must say why, for whoever reads the record later.")
    key = {
        "gauge_id": gauge_id,
        "minutes": _minutes(duration_hours),
        "water_year": water_year,
        "flag": flag_named(flag),
    }
    with _deciding(store, f"the exclusion of gauge {gauge_id}") as draft:
        run(draft.connection, "load/to_exclude", **key)
        count = scalar(draft.connection, "select count(*) from going")
        if not count:
            where = "rarerain check" if flag else "the view year_screening"
            raise ArgumentError(f"No maximum of gauge {gauge_id} that is in use matches. Look in {where}.")
        notes = [
            f"Its maximum of {duration_text(minutes / 60)} in {year} takes in the same day, and is still in use."
            for minutes, year in run(draft.connection, "load/sharing_maxima", gauge_id=gauge_id).fetchall()
        ]
        report = LoadReport(next_load_id(draft.connection), gauge_id, "exclusion", rows_revised=count, notes=(*notes,))
        names_years = scalar(draft.connection, "select count(water_year) from to_exclude")
        year = draft.settings.year.description if names_years else None
        with _recording(draft, report, key, year_definition=year, mixes_years=False):
            draft.connection.execute(
                "insert into internal.exclusion_statements select ?, ?, *, ? from to_exclude",
                [report.load_id, gauge_id, reason],
            )
    return report


def accept(
    gauge_id: str,
    *,
    flag: str | None = None,
    water_year: int | None = None,
    day: date | None = None,
    duration_hours: float | None = None,
    reason: str = "",
    store: StorePath = None,
) -> LoadReport:
    """Vouch for a gauge's values, which brings back those that were set aside and clears the doubts about them.

    Values that are loaded later are checked afresh. An acceptance is a load, so `withdraw` undoes it.

    - `gauge_id` names the gauge. With no other choice, all that is set aside or doubted there is accepted.
    - `flag` narrows the acceptance to one quality flag, such as `"unit slip"`.
    - `water_year` narrows it to one year, and `day` to one `datetime.date`. Give at most one of the two.
    - `duration_hours` narrows it to the maxima of one duration, in hours.
    - `reason` says why, for the record.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose `rows_added` counts the values that were brought back, and whose `rows_revised`
    counts the doubts that were cleared. It raises `ArgumentError` if nothing that is set aside or doubted matches, and
    `StoreError` if there is no store or it cannot be written to.

    Example:
        >>> import pandas as pd
        >>> storm = pd.DataFrame({"gauge_id": ["SIM00002"], "water_year": [2021], "depth_mm": [700]})
        >>> _ = rarerain.load(storm, duration_hours=24)
        >>> report = rarerain.accept("SIM00002", water_year=2021, reason="the observer's log confirms it")
        >>> print(report.rows_added, "values brought back, and", report.rows_revised, "doubts cleared")
        0 values brought back, and 2 doubts cleared
    """
    if water_year is not None and day is not None:
        raise ArgumentError("Give water_year (--year) or day (--date), not both.")
    with _deciding(store, f"the acceptance of gauge {gauge_id}") as draft:
        first, last = draft.settings.year.days_of(water_year) if water_year is not None else (day, day)
        key = [gauge_id, flag_named(flag), _minutes(duration_hours), water_year, first, last]
        run(draft.connection, "load/open_questions", gauge_id=gauge_id)
        report = LoadReport(next_load_id(draft.connection), gauge_id, "acceptance")
        with _recording(draft, report, key) as findings:
            draft.connection.execute(
                "insert into internal.acceptance_statements values (?, ?, ?, ?, ?, ?, ?, ?)",
                [report.load_id, *key, reason or None],
            )
        [(brought_back, cleared)] = run(draft.connection, "load/settled_questions", load_id=report.load_id).fetchall()
        if not brought_back + cleared:
            raise ArgumentError(
                f"Nothing of gauge {gauge_id} that is set aside or doubted matches. See `rarerain check`."
            )
    return with_findings(replace(report, rows_added=brought_back, rows_revised=cleared), findings)


def declare(
    *,
    step_hours: float | None = None,
    sliding: bool = False,
    load_id: int | None = None,
    gauge_id: str | None = None,
    duration_hours: float | None = None,
    store: StorePath = None,
) -> LoadReport:
    """Say how annual maxima that were loaded without a step were read.

    A gauge that is read at fixed times splits many storms between two readings, so its maxima are too low. Once their
    step is known, they are scaled up by a sliding factor. A declaration applies only to maxima that have no step yet.
    It is a load, so `withdraw` undoes it.

    - `step_hours` is the time between the readings, in hours. It is 24 for a gauge that is read once a day.
    - `sliding` says instead that the maxima are of a window that slides freely, and need no factor. Give either this or
      `step_hours`.
    - `load_id` narrows the declaration to the maxima of one load.
    - `gauge_id` narrows it to one gauge.
    - `duration_hours` narrows it to one duration, in hours.
    - `store` is the store's folder. By default it is the one that `RARERAIN_STORE` names, or else `./rarerain-store`.

    It returns a `LoadReport` whose `rows_revised` counts the maxima that now have a step. Those whose duration is not a
    whole number of steps are left as they were, and a note counts them. It raises `ArgumentError` if no maximum
    matches, and `StoreError` if there is no store or it cannot be written to.

    Example:
        >>> import pandas as pd
        >>> maxima = pd.DataFrame({"gauge_id": "SIM00002", "water_year": [2021, 2022], "depth_mm": [61.2, 48.5]})
        >>> [loaded] = rarerain.load(maxima, duration_hours=24)
        >>> rarerain.declare(step_hours=24, load_id=loaded.load_id).rows_revised
        2
    """
    if sliding == (step_hours is not None):
        raise ArgumentError("Give either step_hours (--step-hours) or sliding (--sliding).")
    step = 0 if sliding else _minutes(step_hours, "step_hours")
    key = {"of_load": load_id, "gauge_id": gauge_id, "minutes": _minutes(duration_hours), "step_minutes": step}
    with _deciding(store, "the declaring of a step") as draft:
        [(count, unfit)] = run(draft.connection, "load/to_declare", **key).fetchall()
        if not count:
            raise ArgumentError(
                "No maximum without a step matches"
                + (", at a duration that is a whole number of such steps." if unfit else ".")
                + " To change a step, withdraw its declaration or load the maxima again."
            )
        notes = [f"{unfit:,} maxima still have no step, as their durations are no whole number of these."] * bool(unfit)
        name = "sliding" if sliding else f"step of {duration_text((step or 0) / 60)}"
        report = LoadReport(next_load_id(draft.connection), name, "declaration", rows_revised=count, notes=(*notes,))
        with _recording(draft, report, key):
            draft.connection.execute(
                "insert into internal.step_statements select ?, * exclude (fits), ? from to_declare where fits",
                [report.load_id, step],
            )
    return report


def _minutes(hours: float | None, name: str = "duration_hours") -> int | None:
    if hours is not None and not 1 / 120 < hours <= 366 * 24:
        raise ArgumentError(f"{name} must be from a minute to a year, not {hours:g}.")
    return None if hours is None else round(hours * 60)


@contextmanager
def _deciding(store: StorePath, purpose: str) -> Iterator[Draft]:
    folder = Store.at(store)
    folder.require_current()
    with drafting(folder, purpose) as draft:
        yield draft


@contextmanager
def _recording(draft: Draft, report: LoadReport, key: object, **details: Any) -> Iterator[Findings]:
    with settling(draft, [report.load_id]) as findings:
        add_load(draft, report, hashlib.sha256(repr(key).encode()).hexdigest(), **details)
        yield findings
